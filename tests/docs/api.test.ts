import { expect, test } from "bun:test";
import { describeApi, LISTING_FILE } from "../../scripts/api/listing.ts";

const api = describeApi();

test("the exported API is the committed listing (if the change is meant: bun scripts/api/listing.ts)", async () => {
  expect(api.listing).toBe(await Bun.file(LISTING_FILE).text());
});

test("every export has a doc comment", () => {
  expect(api.undocumented).toEqual([]);
});
