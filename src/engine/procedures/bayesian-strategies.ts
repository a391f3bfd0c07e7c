// The player loads these as one script. They share most of their code, and as several scripts they would be larger.
export { csfStrategy as csf } from './csf/steps.js';
export { fieldStrategy as field } from './field/steps.js';
export { questPlusStrategy as questPlus } from './quest-plus/steps.js';
export { zestStrategy as zest } from './zest/steps.js';
