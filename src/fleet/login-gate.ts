import { ConnectError } from '../base/errors.js';
import { plural } from '../base/text.js';

interface Account {
  /** Refused logins since the last good one. */
  refused: number;
  proven: boolean;
  trying: number;
  readonly waiting: (() => void)[];
}

/**
 * Keeps a wrong password or key from being tried on so many hosts that the account is locked. Until a user has
 * logged in, and again after a refusal, only as many logins run at once as may still fail. A host that does not
 * answer never gets this far, so it holds up nobody.
 */
export class LoginGate {
  /** Why no more logins are tried. */
  shut: string | undefined;
  private readonly accounts = new Map<string, Account>();

  constructor(private readonly mostRefusals: number) {}

  readonly beforeLogin = async (user: string, outcome: Promise<unknown>): Promise<void> => {
    const account = this.accounts.get(user) ?? { refused: 0, proven: false, trying: 0, waiting: [] };
    this.accounts.set(user, account);
    while (!this.shut && !account.proven && account.refused + account.trying >= this.mostRefusals) {
      await new Promise<void>((resolve) => account.waiting.push(resolve));
    }
    if (this.shut) throw new ConnectError(`not tried, since ${this.shut}`, 'login');
    account.trying++;
    void outcome
      .then(
        () => Object.assign(account, { refused: 0, proven: true }),
        (error: unknown) => error instanceof ConnectError && error.failure === 'login' && this.refuse(user, account),
      )
      .then(() => {
        account.trying--;
        for (const each of this.accounts.values()) for (const wake of each.waiting.splice(0)) wake();
      });
  };

  private refuse(user: string, account: Account): void {
    account.proven = false;
    if (++account.refused < this.mostRefusals) return;
    this.shut ??= `${plural(account.refused, 'login')} in a row as ${user} failed, and more could lock the account`;
  }
}
