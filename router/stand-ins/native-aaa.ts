import { create } from '@bufbuild/protobuf';
import { RotateAccountCredentialsRequestSchema } from '../../proto/gen/gnsi/credentialz_pb.js';
import type { Router } from '../assembly/router.js';
import { invalid } from '../basics/status-error.js';
import { pathOf } from '../datastore/path.js';
import { ADMIN_ROLE, userSteps } from '../openconfig/system.js';

/** Users and roles as a vendor configures them, kept in step with the router's own accounts. */
export class NativeAaa {
  /** The commands that each role denies. */
  readonly roles = new Map<string, RegExp>();
  private readonly members = new Map<string, string>();

  constructor(private readonly router: Router) {}

  roleOf(username: string): string | undefined {
    return this.router.accounts.exists(username) ? this.members.get(username) : undefined;
  }

  /** The lines of a vendor's configuration that contain `text`. */
  configuration(
    text: string,
    roleLines: (role: string) => string[],
    userLines: (name: string, role: string) => string[],
  ): string[] {
    const users = [...this.members].filter(([name]) => this.roleOf(name));
    const lines = [
      ...[...this.roles.keys()].flatMap(roleLines),
      ...users.flatMap(([name, role]) => userLines(name, role)),
    ];
    return lines.filter((line) => line.includes(text));
  }

  denies(username: string, line: string): boolean {
    return this.roles.get(this.roleOf(username) ?? '')?.test(line) ?? false;
  }

  addUser(username: string, role: string, password?: string): void {
    const { datastore, credentials, credentialz } = this.router;
    if (role !== ADMIN_ROLE && !this.roles.has(role)) throw invalid(`there is no role ${role}`);
    this.members.set(username, role);
    const config = { username, role: role === ADMIN_ROLE ? role : 'restricted' };
    datastore.change((edit) => edit.update(pathOf([...userSteps(username), 'config']), config));
    if (password === undefined) return;
    const account = { account: username, password: { value: { case: 'plaintext' as const, value: password } } };
    const request = create(RotateAccountCredentialsRequestSchema, {
      request: { case: 'password', value: { accounts: [account] } },
    });
    credentials.amend((state) => credentialz.accountChanges.apply(state, request));
  }

  removeUser(username: string): void {
    this.router.datastore.change((edit) => edit.delete(pathOf(userSteps(username))));
    this.members.delete(username);
  }

  removeRole(role: string): void {
    if ([...this.members.keys()].some((username) => this.roleOf(username) === role))
      throw invalid(`the role ${role} is in use`);
    this.roles.delete(role);
  }
}
