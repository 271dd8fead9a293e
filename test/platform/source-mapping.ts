// Reads an FBOSS mapping directly, so that the importer is not its own witness.

const sideOf = (pins) => (pins?.length ? { chip: pins[0].id.chip, lanes: pins.map(({ id }) => id.lane) } : undefined);

/** Each port in each of its profiles. */
export function wiringInSource(mapping) {
  const idOf = (name) => mapping.chips.find((chip) => chip.name === name)?.physicalID;
  return Object.values(mapping.ports).flatMap(({ mapping: port, supportedProfiles }) =>
    Object.entries(supportedProfiles).map(([profile, { pins }]) => {
      const [iphy, sys, line, module] = [pins.iphy, pins.xphySys, pins.xphyLine, pins.transceiver].map(sideOf);
      const connections = port.pins.flatMap((pin) => pin.z?.junction?.line ?? []);
      const swaps = line?.lanes.map((lane) => connections.find(({ a }) => a.lane === lane)?.polaritySwap);
      const { speed } = mapping.platformSupportedProfiles.find(({ factor }) => factor.profileID === +profile).profile;
      return {
        name: port.name,
        profile: Number(profile),
        wiring: {
          number: port.id,
          speedMbps: speed,
          iphy,
          xphy: sys && { id: idOf(sys.chip), chip: sys.chip, sys: sys.lanes, line: line.lanes },
          polarity: swaps?.some(Boolean) ? swaps : undefined,
          module: module && { ...module, id: idOf(module.chip) },
        },
      };
    }),
  );
}

export function wiringOfPort({ asicPort, profile, iphy, xphy, module }) {
  return {
    number: asicPort.number,
    speedMbps: profile.speedMbps,
    iphy,
    xphy: xphy && { id: xphy.gearbox.id, chip: xphy.gearbox.chip, sys: xphy.sysLanes, line: xphy.lineLanes },
    polarity: xphy?.linePolarity,
    module: module && { chip: module.chip, lanes: module.lanes, id: module.cage.id },
  };
}
