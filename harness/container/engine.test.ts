import { expect, test, vi } from 'vitest';
import { CannotJudge } from '../support/errors.js';
import { Container } from './engine.js';

// The real one would find any engine that this machine has.
vi.mock('testcontainers', async (original) => ({
  ...(await original<object>()),
  getContainerRuntimeClient: () => Promise.reject(new Error('Could not find a working container runtime strategy')),
}));

test('without an engine there is one line that names the cure', async () => {
  await expect(Container.prepare({ image: 'any' }, [])).rejects.toStrictEqual(
    new CannotJudge('no container engine answers. Start Docker or Podman, or name its socket in DOCKER_HOST'),
  );
});
