import './platform.js';
