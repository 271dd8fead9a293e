import type { Format } from './format.js';

interface FormatListing {
  readonly extensions: readonly string[];
  load(): Promise<Format>;
}

export const FORMATS = {
  table: { extensions: [], load: async () => (await import('./table.js')).table },
  json: { extensions: ['.json'], load: async () => (await import('./json.js')).json },
  ndjson: { extensions: ['.ndjson', '.jsonl'], load: async () => (await import('./json.js')).ndjson },
  junit: { extensions: ['.xml'], load: async () => (await import('./junit.js')).junit },
  tap: { extensions: ['.tap'], load: async () => (await import('./tap.js')).tap },
  csv: { extensions: ['.csv'], load: async () => (await import('./csv.js')).csv },
  markdown: { extensions: ['.md', '.markdown'], load: async () => (await import('./markdown.js')).markdown },
  prometheus: { extensions: ['.prom'], load: async () => (await import('./prometheus.js')).prometheus },
  nagios: { extensions: [], load: async () => (await import('./nagios.js')).nagios },
  html: { extensions: ['.html', '.htm'], load: async () => (await import('../html/page.js')).html },
} satisfies Record<string, FormatListing>;

export type FormatName = keyof typeof FORMATS;
