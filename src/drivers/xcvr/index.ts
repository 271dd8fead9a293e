// Pluggable modules from their raw memory: page by page with `pagesCalledFor`, or whole with `readDump`.
export { decodeModule, pagesCalledFor } from './decode.js';
export type { ModuleImage, PageAddress, PageId } from './image.js';
export { readDump } from './read-dump.js';
