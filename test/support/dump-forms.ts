// Bytes as each tool prints them, written from the tools' sources.
const hex = (value, digits = 2) => value.toString(16).padStart(digits, '0');
const pairs = (bytes) => Array.from(bytes, (byte) => hex(byte)).join(' ');
const halves = (row) => `${pairs(row.subarray(0, 8))}  ${pairs(row.subarray(8))}`;
const text = (row, other = () => '.') =>
  Array.from(row, (byte) => (byte >= 32 && byte < 127 ? String.fromCharCode(byte) : other(byte))).join('');

function rows(bytes, start, print) {
  const lines = [];
  for (let at = 0; at < bytes.length; at += 16) lines.push(`${print(start + at, bytes.subarray(at, at + 16))}\n`);
  return lines.join('');
}

export const ethtoolHex = (bytes, start = 0) =>
  `Offset\t\tValues\n------\t\t------\n${rows(bytes, start, (at, row) => `0x${hex(at, 4)}:\t\t${pairs(row)} `)}`;

export const i2cdump = (bytes) =>
  `     0  1  2  3  4  5  6  7  8  9  a  b  c  d  e  f    0123456789abcdef\n${rows(
    bytes,
    0,
    (at, row) => `${hex(at)}: ${pairs(row)}    ${text(row, (byte) => (byte === 0 || byte === 255 ? '.' : '?'))}`,
  )}`;

export const sfputilRows = (bytes, start) =>
  rows(bytes, start, (at, row) => `        ${hex(at, 8)} ${halves(row)} |${text(row)}|`);

export const wedgeReadReg = (bytes, start, port = 113) =>
  `qsfp_service is running\nPort Id : ${port}\n${rows(bytes, start, (at, row) => `${hex(at, 4)}: ${halves(row)} `)}`;

/** As copied from a terminal into a Windows mail: prompts, indentation and CRLF. */
export const pasted = (output, command = 'cat dump') =>
  `[admin@rsw001 ~]$ ${command}\n${output}[admin@rsw001 ~]$ \n`.replace(/^/gm, '    ').replaceAll('\n', '\r\n');
