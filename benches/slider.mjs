// Times a slider's move until the new result has been painted, in headless Chromium.
// It needs the release binary, and `npm install` in tests/browser.

import { JOB, open } from "../tests/browser/harness.js";

const TARGET_MS = 50;
const live = await open(JOB);
const times = await live.page.evaluate(async () => {
  const slider = document.querySelector('input[name="drill.point_angle"]');
  const measured = [];
  for (let move = 0; move < 300; move++) {
    const shown = new Promise((resolve) => {
      const observer = new MutationObserver(() => resolve(observer.disconnect()));
      observer.observe(document.getElementById("headlines"), { childList: true });
    });
    const start = performance.now();
    slider.value = 100 + (move % 40);
    slider.dispatchEvent(new Event("input"));
    await shown;
    await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
    measured.push(performance.now() - start);
  }
  return measured.sort((a, b) => a - b);
});
await live.close();
console.log(`Slider to painted result: ${times[150].toFixed(0)} ms, and ${times[285].toFixed(0)} ms at the 95th percentile. Target: ${TARGET_MS} ms.`);
process.exitCode = times[285] < TARGET_MS ? 0 : 1;
