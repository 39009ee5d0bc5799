import fc from "fast-check";
import { afterAll } from "vitest";
import { removeTemporaryFolders } from "./folders.ts";

fc.configureGlobal({ seed: 20241101, numRuns: 300 });

// No test may reach a real AWS account or statistics site, whatever the machine has set up.
for (const name of Object.keys(process.env)) {
  if (/^(AWS|GENCHO)_/.test(name) && name !== "AWS_EC2_METADATA_DISABLED") delete process.env[name];
}

afterAll(removeTemporaryFolders);
