import { pathToFileURL } from "node:url";

// Calls a Lambda bundle's handler as Lambda would, in a separate process and on a chosen day. The handler is short of
// time after it has asked for the remaining time `checksInTime` times.

const { bundle, event, functionName, now, checksInTime } = JSON.parse(process.argv[2]);
const clockOffsetMs = Date.parse(now) - Date.now();
globalThis.Date = class extends Date {
  constructor(...args) {
    super(...(args.length > 0 ? args : [Date.now() + clockOffsetMs]));
  }
};

let timeCheckCount = 0;
const context = {
  functionName,
  awsRequestId: "request",
  getRemainingTimeInMillis: () => (timeCheckCount++ < (checksInTime ?? Infinity) ? 900_000 : 30_000),
};
const { handler } = await import(pathToFileURL(bundle).href);
const outcome = await handler(event, context).then(
  (result) => ({ result }),
  (error) => ({ error: error.message }),
);
process.send(outcome, () => process.stdout.write("", () => process.exit()));
