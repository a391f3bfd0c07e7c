// The library: what `import ... from 'psypad'` gives. Everything named here is kept working from release to release.
export { parseParticipant } from './engine/config/parse.js';
export type { Participant, Test } from './engine/config/types.js';
export { answer, start } from './engine/run/run.js';
export type { Response, Run, Trial } from './engine/run/run.js';
export type { ImageSet } from './engine/images/image-set.js';
export type { Problem } from './engine/problem.js';
