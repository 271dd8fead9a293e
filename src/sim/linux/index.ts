export { type LinuxHostOptions, linuxHostPersonality } from './host.js';
