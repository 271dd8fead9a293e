export { type LinuxHostOptions, linuxHostPersonality } from './host.js';
export { linuxServerPersonality, serverLayout } from './server.js';
