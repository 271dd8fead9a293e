import { isRedacted, REDACTION, standInFor } from '../base/redacted.js';
import { escapeRegExp } from '../base/text.js';
import { kindOf, type Request } from './kinds.js';
import type { Output } from './output.js';
import { scrubSecrets } from './scrub.js';

/** A value such as `admin` or `1234` is in ordinary output too, where replacing it would spoil readings. */
const ORDINARY_WORD = /^(?:\d+|[a-z]{1,8}|[A-Z]{1,8}|.{1,4})$/s;

/** The values of one host's secret settings, and the one place that takes secrets out of text. */
export class Secrets {
  private readonly settings = new Set<string>();
  private readonly settingByValue = new Map<string, string>();
  private patterns: { readonly anywhere?: RegExp; readonly withWords?: RegExp } = {};

  add(setting: string, value: string): void {
    this.settings.add(setting);
    if (value === '' || isRedacted(value)) return;
    for (const form of [value, JSON.stringify(value).slice(1, -1), encodeURIComponent(Buffer.from(value).toString())]) {
      this.settingByValue.set(form, setting);
    }
    const values = [...this.settingByValue.keys()].sort((a, b) => b.length - a.length);
    const distinct = values.filter((each) => !ORDINARY_WORD.test(each)).map(escapeRegExp);
    const words = values
      .filter((each) => ORDINARY_WORD.test(each))
      .map((word) => `(?<!\\w)${escapeRegExp(word)}(?!\\w)`);
    const patternOf = (sources: readonly string[]): RegExp | undefined =>
      sources.length > 0 ? new RegExp([REDACTION.source, ...sources].join('|'), 'g') : undefined;
    this.patterns = { anywhere: patternOf(distinct), withWords: patternOf([...distinct, ...words]) };
  }

  /** A setting's value as it may be shown or stored. */
  shown(setting: string, value: string): string {
    return this.settings.has(setting) ? standInFor(setting) : this.clean(value);
  }

  /** Replaces the values of the settings. One that is an ordinary word goes only with `words`, or if it is all the text. */
  hide(text: string, words = false): string {
    const whole = this.settingByValue.get(text);
    if (whole !== undefined) return standInFor(whole);
    const pattern = words ? this.patterns.withWords : this.patterns.anywhere;
    if (!pattern) return text;
    return text.replace(pattern, (found) => {
      const setting = this.settingByValue.get(found);
      return setting === undefined ? found : standInFor(setting);
    });
  }

  /** Replaces those values, and whatever else looks like a secret. */
  clean(text: string, words = false): string {
    return scrubSecrets(this.hide(text, words));
  }

  lineOf(request: Request): string {
    const kind = kindOf(request);
    return this.clean(kind.redactedLineOf?.(request) ?? kind.lineOf(request));
  }

  /** The same object, if it holds no secret. */
  cleanOutput<T extends Output>(request: Request, output: T): T {
    const mayEcho = kindOf(request).redactedLineOf?.(request) !== undefined;
    const [stdout, stderr] = [this.clean(output.stdout, mayEcho), this.clean(output.stderr, mayEcho)];
    return stdout === output.stdout && stderr === output.stderr ? output : { ...output, stdout, stderr };
  }
}
