export const methodsOf = (device) => device;
