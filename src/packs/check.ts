import { messageOf } from '../base/errors.js';
import { notApplicable } from '../base/reading.js';
import { isRedacted, standInFor } from '../base/redacted.js';
import { clip } from '../base/text.js';
import { type Check, checksOn } from '../checks/check.js';
import { messageItem } from '../checks/items.js';
import type { Node } from '../checks/node.js';
import type { Item } from '../checks/report.js';
import { isProblem, SEVERITY, STATUSES } from '../checks/status.js';
import { fail, ok, skip, unknown, type Verdict, warn } from '../checks/verdict.js';
import type { ExtensionContext } from '../host/options.js';
import { unless } from '../schema/needs.js';
import { quoteArgument } from '../transport/command.js';
import { compileCondition } from './condition.js';
import { measuresOf } from './measure.js';
import { whyNot } from './node.js';
import { fill, placeholdersIn, Subject } from './placeholders.js';
import type { Scope } from './scope.js';
import type { Seen } from './seen.js';
import type { AnyPackCheck, PackValue } from './types.js';
import { notAPromise } from './value.js';
import { compileSource } from './value-source.js';

const MOST_ITEMS = 1000;

interface Value {
  readonly judged: PackValue;
  /** The same, unless it is a secret. */
  readonly shown: PackValue;
}

type Judge = (value: Value, subject: Subject) => Verdict;

/** For text that a pack's code or an error made, which may quote the value whole or cut. */
function withoutSecrets(text: string, { judged, shown }: Value, { secrets }: Subject): string {
  const forms = judged === shown ? [] : [String(judged), clip(String(judged), 60)];
  return secrets.hide(forms.reduce((result, form) => result.replaceAll(form, () => String(shown)), text));
}

function ownJudge(judge: NonNullable<AnyPackCheck['judge']>): Judge {
  return (value, subject) => {
    const { status, summary, action } = notAPromise(judge(value.judged, subject.context)) ?? {};
    if (!STATUSES.includes(status) || typeof summary !== 'string') throw new Error('judge gave no status and summary');
    const step = typeof action === 'string' ? withoutSecrets(action, value, subject) : undefined;
    return { status, summary: withoutSecrets(summary, value, subject), action: step };
  };
}

/** People paste a next step into a shell, so the values in one are quoted. */
function textFor(template: string, value: Value, subject: Subject, quote: (text: string) => string): string {
  return fill(template, (name) => {
    if (name === 'value') return quote(clip(String(value.shown), 200));
    return subject.find(name) === undefined ? `{${name}}` : quote(subject.shown(name));
  });
}

function compileJudge(check: AnyPackCheck, scope: Scope): Judge {
  const { name, value, judge, summary } = check;
  const [expect, prefer] = (['expect', 'prefer'] as const).map((key) => {
    const condition = check[key];
    return condition && compileCondition(condition, key, scope);
  });
  if (judge && (expect || prefer || summary)) {
    throw scope.place.at('judge').error('it takes the place of expect, prefer and summary; leave those out');
  }
  if (judge) return ownJudge(judge);
  if (!expect && !prefer) throw scope.place.at('expect').error('missing; a check needs expect or prefer');
  const fallback = `${value === 'exit_code' ? 'the exit code' : name} is {value}`;
  const template = scope.with('value').template(summary ?? fallback, 'summary');
  return (seen, subject) => {
    const text = textFor(template, seen, subject, String);
    const expected = expect?.(seen.judged, subject);
    if (expected !== undefined) return fail(`${text}; expected ${expected}`);
    const preferred = prefer?.(seen.judged, subject);
    return preferred === undefined ? ok(text) : warn(`${text}; preferred ${preferred}`);
  };
}

/** Each text is a thing of its own. Numbers have no names, so the largest is compared with the largest, and so on. */
function itemsOf(values: readonly PackValue[]): Item[] {
  const counts = values.filter((value) => typeof value === 'number').sort((a, b) => b - a);
  const texts = new Set(values.filter((value) => typeof value === 'string'));
  return [
    ...counts.map((count, at) => (at === 0 ? { count } : { name: `value ${at + 1}`, count })),
    ...[...texts].map(messageItem),
  ].slice(0, MOST_ITEMS);
}

function settingsJudgedBy({ expect, prefer }: AnyPackCheck): string[] {
  const bounds = [expect?.min, expect?.max, prefer?.min, prefer?.max];
  return [...new Set(bounds.flatMap((bound) => placeholdersIn(String(bound))))];
}

/** Checks a pack's check, and gives what makes it for one host. */
export async function compileCheck(
  check: AnyPackCheck,
  scope: Scope,
): Promise<(host: ExtensionContext) => Check<Node>> {
  const source = await compileSource(check, scope);
  const judgeOne = compileJudge(check, scope);
  const action = scope.with('value').template(check.action, 'action');
  const { where } = scope.place;
  const limits = [...settingsJudgedBy(check), `as written in ${where}`];

  /** A snapshot keeps only a mark. It can still be compared with the setting that it stands for. */
  function isLost(value: PackValue): boolean {
    if (typeof value !== 'string' || !isRedacted(value)) return false;
    return !placeholdersIn(JSON.stringify([check.expect, check.prefer])).some((name) => standInFor(name) === value);
  }

  function verdictOn(value: Value, subject: Subject): Verdict {
    if (isLost(value.judged)) return unknown('its value is a secret, which a snapshot does not keep');
    try {
      const verdict = judgeOne(value, subject);
      return { ...verdict, action: verdict.action ?? textFor(action, value, subject, quoteArgument) };
    } catch (error) {
      return unknown(`it cannot be judged: ${clip(withoutSecrets(messageOf(error), value, subject), 200)}`);
    }
  }

  function judge({ values, shown, said, gaps }: Seen, subject: Subject): Verdict {
    if (values.length === 0) return skip('there is nothing to judge');
    const verdicts = new Map(
      [...new Set(values)].map((judged) => [judged, verdictOn({ judged, shown: shown(judged) }, subject)]),
    );
    const [deciding, verdict] = [...verdicts].reduce((a, b) => (SEVERITY[b[1].status] > SEVERITY[a[1].status] ? b : a));
    const lead = { ...verdict, gaps, measures: measuresOf(check, source.unit, shown(deciding), subject) };
    const atFault = isProblem(lead.status) ? values.filter((value) => verdicts.get(value)?.status === lead.status) : [];
    const worst =
      atFault.length > 0 && check.value !== 'exit_code' ? { ...lead, items: itemsOf(atFault.map(shown)) } : lead;
    const notes = [
      values.length > 1 && `the worst of ${values.length} values`,
      worst.status !== 'OK' && said && clip(said, 160),
    ].filter(Boolean);
    return notes.length > 0 ? { ...worst, summary: `${worst.summary} (${notes.join('; ')})` } : worst;
  }

  return (context) => {
    const seen = unless((node: Node) => {
      const skipped = whyNot(check.when, node);
      return skipped === undefined ? undefined : notApplicable(skipped);
    }, source.needOn(context));
    return checksOn<Node>()({
      id: `${check.at}.${check.name}`,
      description: check.description || `A check from ${where}.`,
      action,
      owner: check.owner,
      limits,
      explains: check.explains?.map((id) => ({ id })),
      explainedBy: check.explained_by?.map((id) => ({ id })),
      symptom: check.symptom,
      standalone: check.standalone,
      needs: { seen },
      judge: (inputs, node) => judge(inputs.seen, new Subject(context, node)),
    });
  };
}
