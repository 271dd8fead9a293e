// The names that diag had when packs could first be written. These lists are frozen: a pack may have taken any name
// that diag gained later, and keeps its own beside the built-in one.

const words = (text: string): readonly string[] => text.trim().split(/\s+/);

export const RESERVED_CHECKS = words(`
  system.discovery process.running run_env.memory run_env.disk run_env.load swSwitch.ready hwSwitch.ready
  hwSwitch.in_sync slow_path.drops data_path.drops platform.temperatures mgnt_intf.link kernel.health bmc.reachable
  pim.present fpga.alive psu.power fan.spinning xphy.responding port.link_up
  qsfp.present qsfp.i2c qsfp.errors qsfp.temperature qsfp.voltage qsfp.power_mode qsfp.type qsfp.datapath qsfp.tx_fault
  qsfp.tx_enabled qsfp.rx_power qsfp.tx_power qsfp.tx_bias qsfp.checksum intf.admin_up intf.neighbour intf.lag
  link.ps_up link.in_sync link.alignment link.remote_fault link.training link.ber link.errors link.flaps
  link.health link.fibre link.speed link.fec link.autoneg xphy_sys.config xphy_sys.line_up sys_lane.peak sys_lane.vga
  iphy_lane.signal_detect iphy_lane.pll_lock iphy_lane.cdr_lock
  line_lane.signal_detect line_lane.pll_lock line_lane.cdr_lock line_lane.polarity`);

export const RESERVED_SETTINGS = words(`
  host user port identity ssh_config known_hosts jump timeout connect_timeout bcm_shell expect cable peer sample
  prbs_time fault peer_fault sdk_name asic_port xphy_id key value`);
