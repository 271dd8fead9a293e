import { readFileSync } from 'node:fs';
import { packagePath } from '../base/package-root.js';

export const USAGE = `HOST [tor:PATH] VERB [ARGS] [options]
       diag tor -n host=HOST -x [PATH] VERB [ARGS] [options]
       diag HOST                       (the interactive browser)
       diag SUBCOMMAND ...

Finds out why a switch is unwell, and names the part to fix.`;

export const HELP = `
Hosts:
  [user@]name[:port]  over SSH        sim, sim:MODEL, sim:demo  a simulated switch
  local               this machine    file:PATH                 a snapshot, or a SONiC dump or archive

Verbs:
  check [SUBPATH]                     walk the dependencies and name the root cause
  show [cmds|checks|deps|settings]    the tree, or what a node offers
  explain MEMBER, find WORD           what a check means; where a thing is
  any [cmd] of the node               such as status, xphy_map or prbs

Subcommands (each takes --help):
  sweep, worker       check a fleet
  fleet, sim:fleet    the fleet as a tree, with --inventory FILE or simulated
  snapshot, diff      record a switch; compare two
  decode, encode      registers and module memory
  platform            list, show, validate or import platform files
  sim serve|faults    serve the simulator over SSH; list its faults
  completion          completion for bash, zsh or fish

Examples:
  diag sim:demo check
  diag sim 'tor:intf[eth2/2/1]' check -n fault=qsfp.los@eth2/2/1
  diag tor -n host=sim -x eth4/9/1.link show checks -t
  diag rsw001 tor:Ethernet0 check --peer
  diag sweep --hosts 'rsw[001-128]' --format junit -o report.xml

Exit: 0 OK, WARN or SKIP; 1 FAIL; 2 bad usage or input; 3 UNKNOWN.`;

export function version(): string {
  return JSON.parse(readFileSync(packagePath('package.json'), 'utf8')).version;
}
