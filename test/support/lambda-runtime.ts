import { pathToFileURL } from "node:url";

// Calls a Lambda bundle's handler as Lambda would, in a separate process and on a chosen day. The handler is short of
// time after it has asked for the remaining time `checksInTime` times. With `staysWarm`, the process
// instead waits for messages, and invokes the handler at the time that each one gives.

const { bundle, event, functionName, now, checksInTime, staysWarm } = JSON.parse(process.argv[2]);
let clockOffsetMs = Date.parse(now) - Date.now();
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
const invokeHandler = () =>
  handler(event, context).then(
    (result) => ({ result }),
    (error) => ({ error: error.message }),
  );
if (staysWarm)
  process.on("message", async (time) => {
    clockOffsetMs = Date.parse(time) - Date.now();
    console.log(JSON.stringify({ outcome: await invokeHandler() }));
  });
else process.send(await invokeHandler(), () => process.stdout.write("", () => process.exit()));
