import type { Change } from '../safety/changes.js';

export function profileChange(id: string, description = `SSL profile ${id}`): Change {
  return { kind: 'ssl-profile', description, undo: [{ do: 'delete-ssl-profile', id }] };
}
