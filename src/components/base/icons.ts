import { html, type TemplateResult } from 'lit';

const PATHS = {
  upload: 'M12 16V4M7 9l5-5 5 5M4 15v5h16v-5',
  download: 'M12 4v12M7 11l5 5 5-5M4 20h16',
  file: 'M14 3H6v18h12V7zM14 3v4h4M9 13h6M9 17h6',
  folder: 'M3 6h6l2 2h10v11H3z',
  plus: 'M12 5v14M5 12h14',
  minus: 'M5 12h14',
  close: 'M6 6l12 12M18 6L6 18',
  check: 'M5 12.5l4.5 4.5L19 7.5',
  next: 'M5 12h14M13 6l6 6-6 6',
  up: 'M12 19V5M7 10l5-5 5 5',
  down: 'M12 5v14M7 14l5 5 5-5',
  warning: 'M12 4L2.5 20h19zM12 10v4.5M12 17.3v.2',
  info: 'M12 3a9 9 0 100 18 9 9 0 000-18zM12 11v5M12 7.8v.2',
  lock: 'M5 11h14v9H5zM8 11V8a4 4 0 018 0v3',
  fit: 'M4 9V4h5M15 4h5v5M20 15v5h-5M9 20H4v-5',
  layers: 'M12 4l9 5-9 5-9-5zM3 14l9 5 9-5',
  draw: 'M5 8l8-4 7 7-4 9-11-3z',
  edit: 'M4 20l1-5L16 4l4 4L9 19zM14 6l4 4',
  remove: 'M4 7h16M9 7V4h6v3M6 7l1 13h10l1-13',
  contrast: 'M12 3a9 9 0 100 18 9 9 0 000-18zM12 3v18M12 8l5-3M12 13l8-5M12 18l9-5.5',
  logo: 'M3 8l9-5.5 9 5-2 12-13 2zM8 12.5l3 3 5-6',
};

export function icon(name: keyof typeof PATHS): TemplateResult {
  return html`<svg class="icon" viewBox="0 0 24 24" aria-hidden="true"><path d=${PATHS[name]}></path></svg>`;
}
