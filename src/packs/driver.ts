import { z } from 'zod';
import { DiagError, messageOf } from '../base/errors.js';
import { INPUT_LIMITS } from '../base/limits.js';
import { type Evidence, type Reading, read, unreadable } from '../base/reading.js';
import { clip } from '../base/text.js';
import { formatKeyPath } from '../base/yaml-file.js';
import { checkAgainst } from '../base/zod-issues.js';
import type { Driver } from '../drivers/driver.js';
import { decodeModule, readDump } from '../drivers/xcvr/index.js';
import type { Device } from '../readings/device.js';
import type { Cage, Layout } from '../readings/layout.js';
import type { Module } from '../readings/module.js';
import type { Runner } from '../transport/runner.js';
import { CommandFailed, readerOf } from './reader.js';
import type { PackDriver, PackPort, PackRead } from './types.js';

// A module may be plain JavaScript, where linkUp: 'down' would count as up.
const portsSchema = z
  .array(
    z.strictObject({
      name: z.string().regex(/^[^\s[\]]{1,64}$/, 'a name is up to 64 characters, without spaces or brackets'),
      adminUp: z.boolean(),
      linkUp: z.boolean().optional(),
      speedMbps: z.number().positive().optional(),
      fec: z.enum(['none', 'fc', 'rs']).optional(),
      description: z.string().optional(),
      downReason: z.string().optional(),
      cage: z.int().min(0).optional(),
      lanes: z.array(z.int().min(0).max(7)).min(1).optional(),
    }),
  )
  .max(INPUT_LIMITS.platformItems)
  .refine((ports) => new Set(ports.map(({ name }) => name)).size === ports.length, 'two ports have the same name');

/** Calls one of a driver's functions. Whatever goes wrong in it is a reading that could not be taken. */
async function ask<T>(runner: Runner, work: (reader: PackRead) => Promise<T>): Promise<Reading<T>> {
  const evidence: Evidence[] = [];
  try {
    return read(await work(readerOf(runner, evidence)), evidence);
  } catch (error) {
    if (error instanceof CommandFailed) return error.failure;
    return unreadable(`output not understood: ${clip(runner.log.secrets.clean(messageOf(error)), 200)}`, evidence);
  }
}

function checkedPorts(given: unknown): readonly PackPort[] {
  const result = checkAgainst(portsSchema, given, 0);
  if ('data' in result) return result.data;
  throw new Error(`ports${formatKeyPath(result.path)}: ${result.message}`);
}

function moduleOf(memory: unknown): Module {
  if (memory === null) return { present: false };
  if (typeof memory === 'string' || memory instanceof Uint8Array) return decodeModule(readDump(memory));
  throw new Error('module gave neither bytes, text nor null');
}

function layoutOf(os: string, model: string, ports: readonly PackPort[]): Layout {
  const numbers = new Set(ports.flatMap(({ cage }) => cage ?? []));
  const cages = new Map<number | undefined, Cage>([...numbers].map((number) => [number, { number, id: number }]));
  return {
    ...{ root: 'tor', os, model, notes: [], asics: [], pims: [], gearboxes: [], psus: [], fans: [] },
    cages: [...cages.values()],
    ports: ports.map(({ name, cage: number, lanes }) => {
      const cage = cages.get(number);
      return { name, iphy: { lanes: [] }, ...(cage && { module: { cage, lanes } }) };
    }),
  };
}

/** A pack's driver in the form of the built-in ones. `where` names it in messages. */
export function adaptDriver(driver: PackDriver, where: string): Driver {
  const failed = (what: string, why: string) => new DiagError(`${where}: driver ${driver.name}: ${what}: ${why}`, 3);
  return {
    name: driver.name,
    async recognise(runner) {
      try {
        return (await driver.recognise(readerOf(runner, []))) === true;
      } catch (error) {
        if (error instanceof CommandFailed) return false;
        throw failed('recognise', messageOf(error));
      }
    },
    async open({ runner }): Promise<Device> {
      const readPorts = () =>
        runner.once(`ports of ${driver.name}`, () =>
          ask(runner, async (reader) => checkedPorts(await driver.ports(reader))),
        );
      const [ports, model] = await Promise.all([
        readPorts(),
        ask(runner, async (reader) => (await driver.model?.(reader)) ?? driver.name),
      ]);
      if (ports.status !== 'READ') throw failed('ports', ports.reason);
      if (model.status !== 'READ') throw failed('model', model.reason);
      return {
        layout: layoutOf(driver.name, clip(String(model.value).trim(), 80), ports.value),
        async port({ name }) {
          const now = await readPorts();
          if (now.status !== 'READ') return now;
          const found = now.value.find((port) => port.name === name);
          if (!found) return unreadable(`${name} is no longer listed`, now.evidence);
          const { adminUp, linkUp, speedMbps, fec } = found;
          const [description, downReason] = [found.description, found.downReason].map(
            (text) => text && runner.log.secrets.clean(text),
          );
          return read({ adminUp, linkUp, speedMbps, fec, description, downReason }, now.evidence);
        },
        ...(driver.module && {
          module: ({ number }: Cage) => ask(runner, async (reader) => moduleOf(await driver.module?.(reader, number))),
        }),
      };
    },
  };
}
