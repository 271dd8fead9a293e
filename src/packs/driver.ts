import { isRecord } from '../base/collections.js';
import { DiagError, messageOf } from '../base/errors.js';
import { type Evidence, notOffered, type Reading, read, unreadable } from '../base/reading.js';
import { clip } from '../base/text.js';
import type { Driver } from '../drivers/driver.js';
import { decodeModule, readDump } from '../drivers/xcvr/index.js';
import type { Device } from '../readings/device.js';
import { type Module, moduleState } from '../readings/module.js';
import { portState } from '../readings/port.js';
import { provide, type ReadingDefinition } from '../schema/reading.js';
import type { Provider } from '../schema/store.js';
import { validated } from '../schema/validate.js';
import type { Runner } from '../transport/runner.js';
import { checkedNames, checkedPorts, layoutOf } from './driver-layout.js';
import { CommandFailed, readerOf } from './reader.js';
import { readingNamed } from './reading-values.js';
import type { Place } from './source.js';
import type { PackDriver, PackPort, PackRead } from './types.js';

/** Calls one of a driver's functions. Whatever goes wrong in it is a reading that could not be taken. */
async function ask<T>(runner: Runner, driver: PackDriver, work: (reader: PackRead) => Promise<T>): Promise<Reading<T>> {
  const evidence: Evidence[] = [];
  try {
    return read(await work(readerOf(runner, evidence, driver)), evidence);
  } catch (error) {
    if (error instanceof CommandFailed) return error.failure;
    return unreadable(`output not understood: ${clip(runner.log.secrets.clean(messageOf(error)), 200)}`, evidence);
  }
}

function moduleOf(memory: unknown): Module {
  if (memory === null) return { present: false };
  if (typeof memory === 'string' || memory instanceof Uint8Array) return decodeModule(readDump(memory));
  throw new Error('module gave neither bytes, text nor null');
}

function portProvider(runner: Runner, readPorts: () => Promise<Reading<readonly PackPort[]>>): Provider {
  return provide(portState, async ({ name }) => {
    const now = await readPorts();
    if (now.status !== 'READ') return now;
    const found = now.value.find((port) => port.name === name);
    if (!found) return unreadable(`${name} is no longer listed`, now.evidence);
    const { adminUp, linkUp, speedMbps, fec } = found;
    const [description, downReason] = [found.description, found.downReason].map(
      (text) => text && runner.log.secrets.clean(text),
    );
    return read({ adminUp, linkUp, speedMbps, fec, description, downReason }, now.evidence);
  });
}

type Take = NonNullable<PackDriver['readings']>[string];

function readingProvider(runner: Runner, driver: PackDriver, definition: ReadingDefinition, take: Take): Provider {
  const { id, what, of, value: declared } = definition;
  return provide(definition, async (key, sample) => {
    const reading = await ask(sample === 'second' ? runner.forSecondSample() : runner, driver, async (reader) => {
      const given = (await take(reader, of.describe(key))) ?? undefined;
      const timed = declared.fields?.atMs && isRecord(given) ? { atMs: Date.now(), ...given } : given;
      return timed === undefined ? undefined : validated(declared, timed, id, (text) => runner.log.secrets.clean(text));
    });
    const isAbsent = reading.status === 'READ' && reading.value === undefined;
    return isAbsent ? notOffered(`this platform does not offer ${what}`, reading.evidence) : reading;
  });
}

/** A pack's driver in the form of the built-in ones. */
export function adaptDriver(driver: PackDriver, place: Place): Driver {
  const { where } = place;
  const failed = (what: string, why: string) => new DiagError(`${where}: driver ${driver.name}: ${what}: ${why}`, 3);
  const readings = Object.entries(driver.readings ?? {}).map(
    ([id, take]) => [place.at('readings', id).attempt(() => readingNamed(id)), take] as const,
  );
  return {
    name: driver.name,
    speaks: [driver.cliError ? 'cli' : 'posix'],
    async recognise(runner) {
      try {
        return (await driver.recognise(readerOf(runner, [], driver))) === true;
      } catch (error) {
        if (error instanceof CommandFailed) return false;
        throw failed('recognise', messageOf(error));
      }
    },
    async open({ runner }): Promise<Device> {
      const readPorts = () =>
        runner.once(`ports of ${driver.name}`, () =>
          ask(runner, driver, async (reader) => checkedPorts(await driver.ports(reader))),
        );
      const must = async <T>(what: string, asked: Promise<Reading<T>>): Promise<T> => {
        const reading = await asked;
        if (reading.status !== 'READ') throw failed(what, reading.reason);
        return reading.value;
      };
      const need = <T>(what: string, work: (reader: PackRead) => Promise<T>) => must(what, ask(runner, driver, work));
      const [ports, model, psus, fans] = await Promise.all([
        must('ports', readPorts()),
        need('model', async (reader) => (await driver.model?.(reader)) ?? driver.name),
        need('psus', async (reader) => checkedNames((await driver.psus?.(reader)) ?? [], 'psus')),
        need('fans', async (reader) => checkedNames((await driver.fans?.(reader)) ?? [], 'fans')),
      ]);
      const module = provide(moduleState, ({ number }) =>
        ask(runner, driver, async (reader) => moduleOf(await driver.module?.(reader, number))),
      );
      return {
        layout: layoutOf({ os: driver.name, model: clip(String(model).trim(), 80), psus, fans }, ports),
        providers: [
          portProvider(runner, readPorts),
          ...(driver.module ? [module] : []),
          ...readings.map(([definition, take]) => readingProvider(runner, driver, definition, take)),
        ],
      };
    },
  };
}
