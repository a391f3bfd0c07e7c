// The same presentations in jsPsych, set up as its documentation advises: images preloaded, and default rendering.
import { once } from 'node:events';
import express from 'express';

const PLUGINS = ['preload', 'image-keyboard-response', 'animation'];
const SCRIPTS = ['jspsych', ...PLUGINS.map((name) => `@jspsych/plugin-${name}`)].map(
  (name) => `${name}/dist/index.browser.min.js`,
);
const PAGE = `<!doctype html><link rel="stylesheet" href="jspsych/css/jspsych.css">
${SCRIPTS.map((path) => `<script src="${path}"></script>`).join('')}<body style="background: #000"></body>`;

export async function runJsPsych(page, folder, stimuli, { ms, movie, trials, gapMs }) {
  const app = express().use(express.static('node_modules'), express.static(folder));
  const server = app.get('/', (_, response) => response.send(PAGE)).listen(0, '127.0.0.1');
  await once(server, 'listening');
  try {
    await page.goto(`http://127.0.0.1:${server.address().port}/`);
    const timeline = Array.from({ length: trials }, (_, index) =>
      movie
        ? { stimuli: stimuli.movies[index % stimuli.movies.length], frame_time: ms, post_trial_gap: gapMs }
        : {
            stimulus: stimuli.stills[index % stimuli.stills.length],
            stimulus_duration: ms,
            trial_duration: ms + 20,
            post_trial_gap: gapMs,
          },
    );
    await page.evaluate(
      ([steps, animated]) => {
        const type = animated ? window.jsPsychAnimation : window.jsPsychImageKeyboardResponse;
        const preload = {
          type: window.jsPsychPreload,
          auto_preload: true,
          show_progress_bar: false,
          post_trial_gap: 1000,
        };
        return window.initJsPsych().run([preload, ...steps.map((step) => ({ type, ...step }))]);
      },
      [timeline, movie],
    );
  } finally {
    server.close().closeAllConnections();
  }
}
