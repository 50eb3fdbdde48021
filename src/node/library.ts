// What `plotproof` resolves to in Node: the same library, able to open paths and start threads.
import './platform.js';

export * from '../index.js';
