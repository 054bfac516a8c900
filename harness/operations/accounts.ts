import { randomInt } from 'node:crypto';
import { orRefusal, RpcError, statusName } from '../clients/grpc/errors.js';
import { setPassword } from '../dut/credentialz.js';
import type { Dut } from '../dut/dut.js';
import { TEST_NAMES } from '../dut/test-names.js';
import { orSkip } from '../judging/acceptance.js';
import { USER } from '../platforms/recipes.js';
import type { AccountRecipe } from '../platforms/schema.js';
import { filledRecipe } from '../platforms/templates.js';
import type { Change, Changes, Planned } from '../safety/changes.js';
import { NotTried } from '../support/errors.js';
import { SECOND } from '../support/time.js';
import { poll } from '../support/waiting.js';

export type AccountKind = 'admin' | 'restricted';

export interface Account {
  username: string;
  password: string;
  /** The role name that records have to contain, if the profile declares one. */
  role: string | undefined;
}

const PASSWORD_LENGTH = 28;
/** Four classes meet usual password policies, and none of these characters needs quoting in a CLI or in JSON. */
const PASSWORD_CLASSES = ['abcdefghijkmnopqrstuvwxyz', 'ABCDEFGHJKLMNPQRSTUVWXYZ', '23456789', '-_.+'];

/** Covers a clock with whole seconds that lags, and the second by which a journey looks back. */
const CLEARANCE = 3n * SECOND;

/** Test accounts. Each that is made is removed when the journey ends. */
export class Accounts {
  private clearance: Promise<unknown> | undefined;

  constructor(
    private readonly dut: Dut,
    private readonly changes: Changes,
  ) {}

  offers(kind: AccountKind): boolean {
    return Boolean(this.dut.config.accounts[kind] ?? this.dut.profile.accounts[kind]);
  }

  /** For a journey that changes nothing about the account, so that one which the testbed names will do. */
  async obtain(kind: AccountKind = 'admin'): Promise<Account> {
    const existing = this.dut.config.accounts[kind];
    if (!existing) return this.create(kind);
    await (this.clearance ??= this.awaitClearance());
    return { role: undefined, ...existing };
  }

  /** A new account that can log in by password. */
  async create(kind: AccountKind = 'admin'): Promise<Account> {
    return this.createBy(this.recipeFor(kind));
  }

  async createBy(recipe: AccountRecipe): Promise<Account> {
    const { account } = await this.make(recipe);
    if (recipe.password !== 'steps') await setPassword(this.dut, account.username, account.password);
    return account;
  }

  /** An account whose credentials are left to the journey. Resolves to its name. */
  async createBare(kind: AccountKind = 'admin'): Promise<string> {
    return (await this.make(this.recipeFor(kind))).account.username;
  }

  /** A bare account that lasts only as long as the work. */
  async briefly<T>(work: (username: string) => Promise<T>): Promise<T> {
    const { account, change } = await this.make(this.recipeFor('admin'));
    const result = await work(account.username);
    await this.changes.undoNow(this.dut, change);
    return result;
  }

  /** A name that no account has. If the device makes such an account of its own accord, it is removed too. */
  async unusedName(): Promise<string> {
    const username = TEST_NAMES.account.next();
    const { admin } = this.dut.profile.accounts;
    if (!admin) return username;
    const planned = {
      ...accountPlan(this.dut, admin, { username }),
      description: `account ${username}, if the device made one`,
    };
    // A name alone changes nothing on a sound device, so it can be tried where no account could be made.
    await orSkip(orRefusal(this.changes.prepare(this.dut, planned)));
    return username;
  }

  /** It is masked in all results. */
  newPassword(): string {
    const characters = Array.from({ length: PASSWORD_LENGTH }, (_, index) => {
      const choices = PASSWORD_CLASSES[index % PASSWORD_CLASSES.length] ?? '';
      return choices.charAt(randomInt(choices.length));
    });
    return this.dut.secrets.add(characters.join(''));
  }

  /** The records of an account's earlier use must not be taken for those of this journey. */
  private async awaitClearance(): Promise<void> {
    const { clock, deadlines, signal } = this.dut;
    const clearAt = (await clock.estimate()) + CLEARANCE;
    await poll(
      () => clock.estimate(),
      (now) => now > clearAt,
      { what: "the device's clock to move on", ms: deadlines.rpc, signal, firstPauseMs: 1000, longestPauseMs: 1000 },
    );
  }

  /** Throws a skip if the profile has none. */
  recipeFor(kind: AccountKind): AccountRecipe {
    const recipe = this.dut.profile.accounts[kind];
    if (!recipe) throw new NotTried(`the profile has no way to make the ${kind} account (profile.accounts.${kind})`);
    return recipe;
  }

  private async make(recipe: AccountRecipe): Promise<{ account: Account; change: Change }> {
    const account = { username: TEST_NAMES.account.next(), password: this.newPassword(), role: recipe.role };
    const { username, password } = account;
    const change = await orRefusal(this.changes.apply(this.dut, accountPlan(this.dut, recipe, { username, password })));
    if (change instanceof RpcError)
      throw new NotTried(
        `the device refuses the profile's way to make an account (profile.accounts): ${statusName(change.code)}`,
      );
    return { account, change };
  }
}

export function accountPlan(
  { profile }: Dut,
  recipe: AccountRecipe,
  values: { username: string; password?: string },
): Planned {
  const [kind] = Object.entries(profile.accounts).find(([, other]) => other === recipe) ?? [];
  return {
    kind: 'account',
    description: `account ${values.username}`,
    source: kind ? `profile.accounts.${kind}` : 'profile.escalation.account',
    isNew: true,
    ...filledRecipe(recipe, values, USER),
  };
}
