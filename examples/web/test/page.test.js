import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { test } from "node:test";
import { chromium } from "playwright-core";

const QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"];

test("the page edits, inspects and loads files", { timeout: 300_000 }, async (context) => {
  const server = spawn(process.env.SERVE, ["0"], { stdio: ["ignore", "pipe", "ignore"] });
  context.after(() => server.kill());
  const [banner] = await once(server.stdout, "data");
  const browser = await chromium.launch({ executablePath: process.env.CHROMIUM, args: QUIET });
  context.after(() => browser.close());
  const page = await browser.newPage({ viewport: { width: 1300, height: 800 } });
  const problems = [];
  page.on("pageerror", (error) => problems.push(error));
  page.on("console", (message) => message.type() === "error" && problems.push(message.text()));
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

  assert.deepEqual(await counts(), [129, 254, 3, 3]);
  const first = await picture("start");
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
  await picture("file");
  const markup = "<img src=x onerror=alert(1)>";
  const shown = await drop("<b>.csv", `lat,lon\n1,${markup}\n`);
  assert.ok(shown.includes(markup) && shown.includes("line 2"), shown);
  assert.equal(await page.locator("#status *").count(), 0);
  assert.equal((await counts())[3], 1);
  assert.deepEqual(problems, []);
});
