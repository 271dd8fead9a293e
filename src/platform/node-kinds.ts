/** The kinds of node that a platform file can give dependencies to. A test holds this list to the tree. */
export const NODE_KINDS: readonly string[] = `
  system agent process run_env swSwitch hwSwitch slow_path data_path sdk asic ports port
  platform mgnt_intf kernel bmc psu fan pim fpga qsfp xphy channel
  intf link iphy xphy_sys xphy_line link_qsfp iphy_lane sys_lane line_lane`
  .trim()
  .split(/\s+/);
