import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { openPage } from "./browser.js";

const BOW_TIE = '{"type":"Feature","id":9007199254740993,"properties":{"depth":12.0,"note":"1.0"},"geometry":{"type":"Polygon","coordinates":[[[0,0],[2,2],[2,0],[0,2],[0,0]]]}}';

test("the page serves a new visitor, on a phone too", { timeout: 300_000 }, async (context) => {
  const server = spawn(process.env.SERVE, ["0", "node_modules/ratsphere"], { stdio: ["ignore", "pipe", "ignore"] });
  context.after(() => server.kill());
  const address = `${(await once(server.stdout, "data"))[0]}`.match(/http:\/\/[^)\s]+/)[0];
  const { page, problems } = await openPage(context);
  await page.goto(address);
  await page.locator("#counts:not(:empty)").waitFor();

  const frame = () => page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
  const zoom = async () => frame().then(async () => Number((await page.textContent("#view")).match(/([\d.]+)×/)[1]));
  const choose = async (name, content) => {
    await page.locator("#status").evaluate((status) => (status.textContent = ""));
    await page.setInputFiles("#file", { name, mimeType: "text/plain", buffer: Buffer.from(content) });
    await page.locator("#status", { hasText: name }).waitFor();
    assert.equal(await page.inputValue("#file"), "");
    return page.textContent("#status");
  };
  const pixelsOf = async (colour) => frame().then(() => page.locator("#globe").evaluate((canvas, colour) => {
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    let count = 0;
    for (let i = 0; i < data.length; i += 4) count += colour.every((value, channel) => Math.abs(data[i + channel] - value) < 12);
    return count;
  }, colour));

  assert.match(await (await page.request.get(new URL(await page.getAttribute("#manual", "href"), address).href)).text(), /^# JavaScript/);
  const counts = await page.textContent("#counts");
  for (const [name, content, message] of [
    ["ages.csv", "age,height\n34,178\n51,165\n", /which columns/],
    ["grid.csv", "easting,northing\n9.18,48.77\n", /which columns/],
    ["none.json", "[]", /no places/],
    ["photo.png", "\x89PNG\r\n\x1a\n\0\0\0", /no text/],
    ["gaps.csv", "lat,lon\n1,\n", /line 2/],
  ]) {
    const shown = await choose(name, content);
    assert.ok(message.test(shown) && !shown.includes("--"), shown);
    assert.equal(await page.textContent("#counts"), counts);
  }

  await choose("bow.geojson", BOW_TIE);
  const [saved] = await Promise.all([page.waitForEvent("download"), page.click("#download")]);
  assert.match(readFileSync(await saved.path(), "utf8"), /"id":9007199254740993,"properties":\{"depth":12\.0,"note":"1\.0"\},"geometry":\{"type":"MultiPolygon"/);
  await page.click("#repair li button");
  assert.equal(await zoom(), 200);
  await page.check("[value=inspect]");
  await page.mouse.click(402, 401);
  const shown = await page.textContent("#vertex");
  const expected = await page.evaluate(async (text) => {
    const mesh = (await import("./ratsphere/browser.js")).Triangulation.fromGeoJson(text);
    return [...mesh.points().slice(4 * mesh.crossings()[0]).slice(0, 4)].map(String);
  }, BOW_TIE);
  const [above, below] = shown.match(/x = (\d+)\/(\d+)/).slice(1).map(BigInt);
  assert.ok(shown.includes("crossing") && above * BigInt(expected[3]) === below * BigInt(expected[0]), shown);
  await page.click("#whole");
  assert.equal(await zoom(), 1);
  await page.click("#closer");
  assert.equal(await zoom(), 2);
  await page.click("#clear");
  assert.equal(await zoom(), 1);
  assert.ok((await pixelsOf([205, 216, 230])) > 1000, "the graticule");

  await page.uncheck("#triangles");
  await choose("many.csv", `lat,lon\n${Array.from({ length: 2500 }, (_, i) => `${i % 50},${Math.floor(i / 50)}`).join("\n")}`);
  assert.ok((await pixelsOf([64, 68, 74])) > 1000, "the points");

  await page.setViewportSize({ width: 390, height: 700 });
  await page.click("#whole");
  await page.evaluate(() => scrollTo(0, 0));
  const touch = await page.context().newCDPSession(page);
  const fingers = (type, gap) => touch.send("Input.dispatchTouchEvent", { type, touchPoints: gap ? [{ x: 195 - gap, y: 200, id: 0 }, { x: 195 + gap, y: 200, id: 1 }] : [] });
  const before = await page.textContent("#counts");
  for (const [type, gap] of [["touchStart", 30], ["touchMove", 60], ["touchMove", 90], ["touchEnd", 0]]) await fingers(type, gap);
  assert.ok(Math.abs((await zoom()) - 3) < 0.2);
  assert.equal(await page.textContent("#counts"), before);
  await choose("none.json", "[]");
  const { y, height } = await page.locator("#status").boundingBox();
  assert.ok(y >= 0 && y + height <= 700);
  await page.screenshot({ path: `${process.env.SCREENSHOTS}/phone.png` });
  assert.deepEqual(problems, []);

  await page.route("**/*.wasm", (route) => route.abort());
  await page.reload();
  await page.locator("#status.problem", { hasText: "could not load" }).waitFor();
});
