import { chromium } from "playwright-core";

const QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"];

/** A page for the length of a test, and the list of its errors. */
export async function openPage(context) {
  const browser = await chromium.launch({ executablePath: process.env.CHROMIUM, args: QUIET });
  context.after(() => browser.close());
  const page = await browser.newPage({ viewport: { width: 1300, height: 800 } });
  const problems = [];
  page.on("pageerror", (error) => problems.push(error));
  page.on("console", (message) => message.type() === "error" && problems.push(message.text()));
  return { page, problems };
}
