import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { geoArea } from "d3-geo";
import { faults } from "ratsphere";
import { openPage } from "./browser.js";

test("the page edits, inspects, shows cells, and loads and repairs files", { timeout: 300_000 }, async (context) => {
  const server = spawn(process.env.SERVE, ["0", "node_modules/ratsphere"], { stdio: ["ignore", "pipe", "ignore"] });
  context.after(() => server.kill());
  const [banner] = await once(server.stdout, "data");
  const { page, problems } = await openPage(context);
  await page.goto(`${banner}`.match(/http:\/\/[^)\s]+/)[0]);

  const counts = async () => (await page.locator("#counts:not(:empty)").textContent()).match(/\d+/g).map(Number);
  const picture = async (name) => {
    await page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
    await page.screenshot({ path: `${process.env.SCREENSHOTS}/${name}.png` });
    return page.locator("#globe").evaluate((canvas) => canvas.toDataURL());
  };
  const use = async (tool, ...spots) => {
    await page.check(`[value=${tool}]`);
    for (const [x, y] of spots) await page.mouse.click(x, y);
  };
  const drop = async (name, text) => {
    await page.evaluate(([name, text]) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([text], name));
      document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
    }, [name, text]);
    await page.locator("#status", { hasText: name }).waitFor();
    return page.locator("#status").textContent();
  };

  /** What is drawn at a pixel of the globe, whose centre is at (400, 400). */
  const colourAt = (x, y) => page.locator("#globe").evaluate((canvas, [x, y]) => [...canvas.getContext("2d").getImageData(x, y, 1, 1).data].slice(0, 3), [x, y]);
  const isGreen = async (x, y) => colourAt(x, y).then(([red, green, blue]) => green > red + 30 && green > blue + 15);

  assert.deepEqual(await counts(), [129, 254, 3, 3]);
  const first = await picture("start");
  const spots = Array.from({ length: 36 }, (_, i) => [150 + 100 * (i % 6), 150 + 100 * Math.floor(i / 6)]);
  const colours = async () => Promise.all(spots.map(async (spot) => `${await colourAt(...spot)}`));
  const BLANK = "243,246,251";
  assert.ok((await colours()).includes(BLANK));
  await page.check("#cells");
  await page.uncheck("#triangles");
  await picture("cells");
  assert.ok(!(await colours()).includes(BLANK) && new Set(await colours()).size >= 7);
  await page.uncheck("#cells");
  await page.check("#triangles");
  assert.equal(await picture("start"), first);
  await page.mouse.move(400, 400);
  await page.mouse.down();
  await page.mouse.move(520, 440, { steps: 4 });
  await page.mouse.up();
  const turned = await picture("turned");
  await page.mouse.wheel(0, -200);
  assert.equal(new Set([first, turned, await picture("zoomed")]).size, 3);
  assert.equal((await counts())[0], 129);

  await page.click("#clear");
  await use("add", [400, 100], [100, 400], [650, 650]);
  assert.deepEqual(await counts(), [3, 1, 0, 0]);
  await use("constrain", [100, 400], [700, 380], [400, 100], [380, 700]);
  assert.deepEqual(await counts(), [6, 5, 2, 1]);
  await picture("crossing");
  await use("remove", [702, 382]);
  assert.deepEqual(await counts(), [4, 2, 1, 0]);

  await use("inspect", [300, 300]);
  await page.fill("#precision", "20");
  const table = await page.locator("#strategies tr").evaluateAll((rows) => rows.map((row) => [...row.cells].map((cell) => cell.textContent)));
  assert.equal(table.length, 6);
  for (const [, fractions, bits, error] of table) {
    const [[a, b], [c, d], [e, f]] = fractions.split("\n").map((fraction) => [...fraction.split("/"), "1"].map(BigInt));
    assert.equal((a * d * f) ** 2n + (c * b * f) ** 2n + (e * b * d) ** 2n, (b * d * f) ** 2n);
    assert.ok(Number(bits) >= Number(table[5][2]) && parseFloat(error) <= 8.6);
  }

  await drop("towns.csv", "name;Lat;Lon\nA;48,7;9,1\nB;48,9;9,2\nC;48,8;9,4\n");
  assert.deepEqual(await counts(), [3, 1, 0, 0]);
  await drop("bow.geojson", JSON.stringify({ type: "Polygon", coordinates: [[[9, 48], [9.2, 48.1], [9.2, 48], [9, 48.1], [9, 48]]] }));
  assert.equal((await counts())[3], 1);
  await picture("repair");
  assert.deepEqual([await isGreen(250, 400), await isGreen(550, 400), await isGreen(400, 300), await isGreen(400, 500)], [true, true, false, false]);
  assert.deepEqual(await colourAt(400, 391), [242, 106, 0]);
  assert.match(await page.locator("#repair li").textContent(), /^Feature 0: crossings/);
  const [saved] = await Promise.all([page.waitForEvent("download"), page.click("#download")]);
  const result = JSON.parse(readFileSync(await saved.path(), "utf8"));
  assert.deepEqual([saved.suggestedFilename(), result.coordinates.length, faults(result)], ["bow-repaired.geojson", 2, []]);
  const halfOfBox = (0.2 * 0.1 * Math.cos((48.05 * Math.PI) / 180) * (Math.PI / 180) ** 2) / 2;
  assert.ok(Math.abs(geoArea({ ...result, coordinates: result.coordinates.map(([ring]) => [ring.reverse()]) }) / halfOfBox - 1) < 1e-3);

  const frame = [[-180, -90], [180, -90], [180, 90], [-180, 90], [-180, -90]];
  await drop("ocean.geojson", JSON.stringify({ type: "Polygon", coordinates: [frame, [[0, 15], [20, 35], [0, 55], [-20, 35], [0, 15]]] }));
  await picture("ocean");
  assert.deepEqual([await isGreen(400, 200), await isGreen(60, 400), await isGreen(5, 5)], [false, true, false]);
  assert.match(await drop("far.geojson", JSON.stringify({ type: "Polygon", coordinates: [[[0, 0], [1, 95], [2, 0]]] })), /feature 0: the latitude/);
  const before = await counts();
  const markup = "<img src=x onerror=alert(1)>";
  const shown = await drop("<b>.csv", `lat,lon\n1,${markup}\n`);
  assert.ok(shown.includes(markup) && shown.includes("line 2"), shown);
  assert.equal(await page.locator("#status *").count(), 0);
  assert.deepEqual(await counts(), before);
  assert.deepEqual(problems, []);
});
