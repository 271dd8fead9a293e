/**
 * Pluggable modules from their raw memory. A driver that reads page by page does:
 *
 *     const lower = readDumpBytes(text);                       // from diag/codec
 *     const wanted = pagesCalledFor(lower);                    // read each at its i2cAddress, page and offset
 *     decodeModule(imageOfPages([['lower', lower], ...wanted.map(({ id }) => [id, bytesOrUndefined])]));
 *
 * and one that gets a whole dump does `decodeModule(readDump(text))`.
 */
export { decodeModule, pagesCalledFor } from './decode.js';
export { hostInterface } from './host-interfaces.js';
export { imageOfPages, type ModuleImage, type PageAddress, type PageId } from './image.js';
export { readDump } from './read-dump.js';
