export function putBack() {}
