import { pathToFileURL } from "node:url";

// Calls a bundle's handler as Lambda would, in a process of its own, on a chosen day.

const { bundle, event, functionName, now, checksInTime } = JSON.parse(process.argv[2]);
const shift = Date.parse(now) - Date.now();
globalThis.Date = class extends Date {
  constructor(...args) {
    super(...(args.length > 0 ? args : [Date.now() + shift]));
  }
};

let checks = 0;
const context = {
  functionName,
  awsRequestId: "request",
  getRemainingTimeInMillis: () => (checks++ < (checksInTime ?? Infinity) ? 900_000 : 30_000),
};
const { handler } = await import(pathToFileURL(bundle).href);
const outcome = await handler(event, context).then(
  (result) => ({ result }),
  (error) => ({ error: error.message }),
);
process.send(outcome, () => process.stdout.write("", () => process.exit()));
