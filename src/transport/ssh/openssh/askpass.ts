import { randomBytes } from 'node:crypto';
import { closeSync, constants, openSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { packagePath } from '../../../base/package-root.js';
import { clip } from '../../../base/text.js';
import type { Environment } from '../../options.js';
import { needsPassphrase } from '../failures.js';
import { asksForPassword, type Prompts } from '../prompts.js';

/** What bin/ssh-askpass passes on. */
export interface Question {
  /** The process that asks: our ssh, or one that a `ProxyCommand` runs. */
  readonly asker: number;
  readonly helper: number;
  readonly prompt: string;
}

/** Answers the questions of one ssh. */
export class Askpass {
  /** For the message, should the login fail. */
  readonly notes: string[] = [];
  /** The processes that have been given a password. */
  readonly givenPassword = new Set<number>();
  /** The server's banner shares standard error with the questions, and must not pass for one. */
  private readonly token = randomBytes(12).toString('hex');

  constructor(
    private readonly folder: string,
    private readonly prompts: Prompts,
  ) {}

  environment(env: Environment): Environment {
    return {
      ...env,
      SSH_ASKPASS: packagePath('bin/ssh-askpass'),
      SSH_ASKPASS_REQUIRE: 'force',
      // Before 8.4, ssh uses the helper only where there is a display.
      DISPLAY: env.DISPLAY || 'none',
      DIAG_ASKPASS_FOLDER: this.folder,
      DIAG_ASKPASS_TOKEN: this.token,
    };
  }

  questionIn(line: string): Question | undefined {
    const [, token, asker, helper, prompt = ''] = /^(\w+) (\d+) (\d+) (.*)$/s.exec(line) ?? [];
    return token === this.token ? { asker: Number(asker), helper: Number(helper), prompt } : undefined;
  }

  /** Tells whether it was answered. If not, ssh must be ended, since it would send an empty answer to the server. */
  async answer(question: Question): Promise<boolean> {
    const answer = await this.answerTo(question);
    if (answer === undefined) return false;
    const pipe = openSync(join(this.folder, `answer.${question.helper}`), constants.O_WRONLY | constants.O_NONBLOCK);
    try {
      writeSync(pipe, `${answer}\n`);
    } finally {
      closeSync(pipe);
    }
    return true;
  }

  private async answerTo({ asker, prompt }: Question): Promise<string | undefined> {
    const { prompts, notes } = this;
    const [, key] = /^Enter passphrase for key '(.*)': $/.exec(prompt) ?? [];
    if (key !== undefined) {
      // ssh does not say whether a passphrase was right.
      notes.push(prompts.canAsk ? `the passphrase for ${key} may be wrong` : needsPassphrase(key));
      // An empty one makes it go on to the next key.
      return prompts.canAsk ? prompts.passphrase(key) : '';
    }
    if (/continue connecting \(yes\/no/.test(prompt)) return 'no';
    const asked = prompt.replace(/^\(\S+@\S+\) /, '').trim();
    if (!asksForPassword(asked.replace(/^\S+@\S+'s /, ''))) {
      if (prompts.canAsk) return prompts.other(asked, true);
      return void notes.push(`nobody could answer "${clip(asked, 100)}"`);
    }
    // ssh would send it again by another method, and each try counts towards locking the account.
    if (this.givenPassword.has(asker) || !prompts.hasPassword) return undefined;
    this.givenPassword.add(asker);
    return prompts.password();
  }
}
