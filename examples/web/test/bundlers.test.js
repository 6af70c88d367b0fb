// Each way in the manual, bundled from the installed tarball and run in Chromium.
import assert from "node:assert/strict";
import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { test } from "node:test";
import * as esbuild from "esbuild";
import * as vite from "vite";
import { openPage } from "./browser.js";

const SHOW = `document.title = [full.voronoi([[0, 0], [9, 9], [5, -40]]).features.length, small.snapVector([0, -2, 0]).point].join(" ");`;
const PLAIN = `import * as full from "ratsphere"; import * as small from "ratsphere/snap"; ${SHOW}`;
const manual = (query) => `
  import * as full from "ratsphere/manual";
  import * as small from "ratsphere/snap/manual";
  import fullUrl from "ratsphere/ratsphere.wasm${query}";
  import smallUrl from "ratsphere/snap/ratsphere.wasm${query}";
  Promise.all([full.init(fullUrl), small.init(smallUrl)]).then(() => { ${SHOW} });`;

function project(name, code, script) {
  const root = `${process.cwd()}/projects/${name.replace(/\W+/g, "-")}`;
  mkdirSync(root, { recursive: true });
  writeFileSync(`${root}/main.js`, code);
  writeFileSync(`${root}/index.html`, `<!doctype html><link rel="icon" href="data:,"><script ${script}></script>`);
  return root;
}

async function assertRuns(context, url) {
  const { page, problems } = await openPage(context);
  await page.goto(url);
  await page.waitForFunction(() => document.title).catch((error) => problems.push(error));
  assert.deepEqual([problems, await page.title()], [[], "3 0,-1,0,1"]);
}

const LOCAL = { host: "127.0.0.1", port: 0 };

for (const [name, code] of [["the plain import", PLAIN], ["init", manual("?url")]]) {
  test(`Vite builds ${name}`, async (context) => {
    const config = { root: project(`vite build ${name}`, code, 'type="module" src="main.js"'), logLevel: "error", preview: LOCAL };
    await vite.build(config);
    assert.equal(readdirSync(`${config.root}/dist/assets`).filter((file) => file.endsWith(".wasm")).length, 2);
    const server = await vite.preview(config);
    context.after(() => server.close());
    await assertRuns(context, server.resolvedUrls.local[0]);
  });

  test(`Vite's development server runs ${name}`, async (context) => {
    const root = project(`vite dev ${name}`, code, 'type="module" src="main.js"');
    const server = await vite.createServer({ root, logLevel: "error", server: LOCAL });
    context.after(() => server.close());
    await server.listen();
    await assertRuns(context, server.resolvedUrls.local[0]);
  });
}

for (const [format, script] of [["iife", 'src="out.js"'], ["esm", 'type="module" src="out.js"']]) {
  test(`esbuild bundles init as ${format} for ES2020`, async (context) => {
    const root = project(`esbuild ${format}`, manual(""), script);
    const options = { entryPoints: [`${root}/main.js`], outfile: `${root}/out.js`, bundle: true, minify: true, format, target: "es2020" };
    const bundler = await esbuild.context({ ...options, loader: { ".wasm": "file" } });
    context.after(() => bundler.dispose());
    assert.deepEqual((await bundler.rebuild()).warnings, []);
    const { port } = await bundler.serve({ ...LOCAL, servedir: root });
    await assertRuns(context, `http://127.0.0.1:${port}/`);
  });
}
