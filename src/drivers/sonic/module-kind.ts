import type { Application, Module } from '../../readings/module.js';
import { finite, isRecord, pythonDict, type Row, text } from './fields.js';

// TRANSCEIVER_INFO holds names where the module holds codes, in SONiC's own wording of SFF-8024.

type Kind = Pick<Module, 'spec' | 'formFactor' | 'medium' | 'applications' | 'hostLaneCount' | 'mediaLaneCount'>;

/** The first match wins: name, short name, management interface, electrical lanes. */
const FORM_FACTORS: readonly (readonly [RegExp, string, Module['spec'], number])[] = [
  [/^QSFP[-_]DD/, 'QSFP-DD', 'CMIS', 8],
  [/^OSFP-XD/, 'OSFP-XD', 'CMIS', 16],
  [/^OSFP/, 'OSFP', 'CMIS', 8],
  [/^QSFP\+( or later with CMIS|C)/, 'QSFP+', 'CMIS', 4],
  [/^QSFP28/, 'QSFP28', 'SFF-8636', 4],
  [/^QSFP\+/, 'QSFP+', 'SFF-8636', 4],
  [/^QSFP/, 'QSFP', 'SFF-8636', 4],
  [/^SFP-DD/, 'SFP-DD', 'CMIS', 2],
  [/^DSFP/, 'DSFP', 'CMIS', 2],
  [/^SFP\+C/, 'SFP+', 'CMIS', 1],
  [/^(DWDM-)?SFP/, 'SFP', 'SFF-8472', 1],
];
const SPEEDS_BY_NAME: readonly (readonly [RegExp, number])[] = [
  [/^IB |GFC|^OT[LU]|CPRI/, 0],
  [/CAUI|4WDM/, 100_000],
  [/XLAUI|XLPPI|^4 x 10G/, 40_000],
  [/^LAUI/, 50_000],
  [/^(SFI|XFI|XAUI)/, 10_000],
  [/^1000BASE/, 1000],
];
const COPPER = /copper|RJ45|Passive Cable|base_t|BASE-(CR|CX|T)|\bACC\b/i;
const OPTICAL = /_media_interface|\d nm|Optical|AOC|BASE-[SLEDFZ][RX]|WDM|PSM4|CLR4|BiDi|100G-[SFL]R/;
/** QSFP28 modules whose four electrical lanes share one wavelength, or two. Their other monitors read as dark. */
const ONE_LAMBDA = /100GBASE-(DR|[SFL]R1)|100G-[SFL]R/;
const TWO_LAMBDAS = /DWDM2|PAM4 BiDi/;

function speedOf(name: string): number | undefined {
  const known = SPEEDS_BY_NAME.find(([pattern]) => pattern.test(name));
  if (known) return known[1] || undefined;
  const [, digits, unit] = /^(?:LEI-)?(\d{1,3}(?:\.\d)?)([GT])/.exec(name) ?? [];
  return digits ? Number(digits) * (unit === 'T' ? 1_000_000 : 1000) : undefined;
}

function cmisApplication(entry: Row): Application {
  const name = text(entry, 'host_electrical_interface_id') ?? 'Unknown';
  return {
    name,
    media: text(entry, 'module_media_interface_id'),
    speedMbps: speedOf(name),
    hostLanes: finite(entry, 'host_lane_count'),
    mediaLanes: finite(entry, 'media_lane_count'),
  };
}

/** `host_lane_count` is one port's. The module repeats its active application from each lane that it may start on. */
function cmisKind(info: Row, width: number): Kind {
  const advertised = pythonDict(info, 'application_advertisement') ?? {};
  const applications = Object.values(advertised).filter(isRecord).map(cmisApplication);
  const selections = Array.from({ length: width }, (_, lane) => text(info, `active_apsel_hostlane${lane + 1}`));
  const active = selections.map((code) => advertised[code ?? '']).find(isRecord) ?? info;
  const [host, media] = [finite(active, 'host_lane_count'), finite(active, 'media_lane_count')];
  const starts = finite(active, 'host_lane_assignment_options')?.toString(2).replaceAll('0', '').length;
  const copies = host ? Math.min(starts || width, Math.floor(width / host)) : 0;
  return {
    applications: applications.length > 0 ? applications : undefined,
    hostLaneCount: (host && host * copies) || undefined,
    mediaLaneCount: (media && Math.min(width, media * copies)) || undefined,
  };
}

/** One code can stand for several modes: `100GBASE-SR4 or 25GBASE-SR`. A code with a mode that names no speed has none. */
function complianceKind(info: Row, width: number): Kind {
  const codes = Object.entries(pythonDict(info, 'specification_compliance') ?? {})
    .filter(([field]) => /Ethernet|Extended Spec/i.test(field))
    .map(([, code]) => String(code))
    .filter((code) => !/^(Unknown|Unspecified|Extended|N\/A|null)$/.test(code));
  const applications = codes.flatMap((code): Application[] => {
    const modes = speedOf(code) ? code.split(/, or | or |, /) : [code];
    return modes.map((name) => {
      const speedMbps = speedOf(name);
      // A mode that fills a QSFP's four lanes can also be split into four ports.
      const fillsQsfp = width === 4 && [40_000, 100_000, 200_000].includes(speedMbps ?? 0);
      return { name, speedMbps, hostLanes: fillsQsfp ? width : undefined };
    });
  });
  const named = codes.join();
  const lambdas = ONE_LAMBDA.test(named) ? 1 : TWO_LAMBDAS.test(named) ? 2 : width;
  return {
    applications: applications.length > 0 ? applications : undefined,
    hostLaneCount: width,
    mediaLaneCount: Math.min(lambdas, width),
  };
}

function mediumOf(info: Row): Module['medium'] {
  const words = ['media_interface_technology', 'specification_compliance', 'connector', 'Connector']
    .map((field) => text(info, field))
    .join(' ');
  if (COPPER.test(words)) return 'copper';
  return OPTICAL.test(words.replace('active_cable_media_interface', '')) ? 'optical' : undefined;
}

export function kindOf(info: Row): Kind {
  const type = text(info, 'type') ?? '';
  const [, formFactor, family, width = 8] = FORM_FACTORS.find(([pattern]) => pattern.test(type)) ?? [];
  const spec = text(info, 'cmis_rev') ? 'CMIS' : family;
  const lanes = spec === 'CMIS' ? cmisKind(info, width) : spec && complianceKind(info, width);
  return { spec, formFactor, medium: mediumOf(info), ...lanes };
}
