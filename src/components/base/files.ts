import { html, type TemplateResult } from 'lit';
import { safeFileName } from '../../reports/file-name.js';

export function download(blob: Blob, name: string, extension: string): void {
  const link = document.createElement('a');
  link.href = URL.createObjectURL(blob);
  link.download = safeFileName(`${name.trim() || 'plots'}.${extension}`);
  link.click();
  // The browser may first ask where to save it.
  setTimeout(() => URL.revokeObjectURL(link.href), 600_000);
}

interface Picker {
  label: unknown;
  pick: (files: File[]) => void;
  accept?: string;
  multiple?: boolean;
  className?: string;
}

export function filePicker({ label, pick, accept = '', multiple = false, className = '' }: Picker): TemplateResult {
  const open = (event: Event): void => ((event.currentTarget as Element).nextElementSibling as HTMLElement).click();
  const chosen = (event: Event): void => {
    const input = event.target as HTMLInputElement;
    const files = [...(input.files ?? [])];
    // Or choosing the same file again, once mended, would fire no event.
    input.value = '';
    if (files.length > 0) pick(files);
  };
  return html`<button class="button ${className}" type="button" @click=${open}>${label}</button>
    <input type="file" hidden accept=${accept} ?multiple=${multiple} @change=${chosen} />`;
}

/** One listener for `dragover`, `dragleave` and `drop`. The target has `data-dragging` while files are over it. */
export function dropListener(pick: (files: File[]) => void): (event: DragEvent) => void {
  return (event) => {
    if (event.defaultPrevented || !event.dataTransfer?.types.includes('Files')) return;
    event.preventDefault();
    (event.currentTarget as Element).toggleAttribute('data-dragging', event.type === 'dragover');
    if (event.type === 'drop' && event.dataTransfer.files.length > 0) pick([...event.dataTransfer.files]);
  };
}
