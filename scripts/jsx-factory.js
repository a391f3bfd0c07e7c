// What the player's JSX compiles to. Calls of `h` are shorter than those of Preact's automatic runtime.
export { Fragment, h } from 'preact';
