import { joinBytes } from '../bytes.js';
import { drawAnalyses } from './analyses.js';
import type { Audit } from './audit.js';
import { drawMethod, drawRecord } from './method.js';
import { openPainter } from './painter.js';
import { drawPlotPage } from './plot-page.js';
import { Sheet } from './sheet.js';
import { drawDecisions, drawRegister, drawStatement } from './statement.js';
import { drawSummary } from './summary.js';
import { day } from './wording.js';

const SYNTHETIC = 'SYNTHETIC DATA: the layers are made up, so this report is no evidence about any real place.';

/** The audit trail as a PDF. Pages are handed on as they are finished. */
export async function* auditTrail(audit: Audit): AsyncGenerator<Uint8Array> {
  const { created, run, statement } = audit.manifest;
  const reference = statement.internalReferenceNumber;
  const furniture = {
    title: `Deforestation audit trail${reference ? ` · ${reference}` : ''}`,
    footer: `Prepared on ${day(created)}. Evidence for due diligence, not a legal finding.`,
    warning: run.stack.synthetic ? SYNTHETIC : undefined,
  };
  const sheet = new Sheet(furniture, audit.options.signal);
  const written: Uint8Array[] = [];
  sheet.doc.on('data', (chunk: Uint8Array) => written.push(chunk));
  const ended = new Promise((resolve, reject) => sheet.doc.on('end', resolve).on('error', reject));

  const flagged = ['critical', 'non-critical'].flatMap((alert) =>
    audit.entries.filter(({ feature }) => feature.properties.deforestation_alert === alert),
  );
  const painter = openPainter(run, audit.options);
  try {
    await sheet.newPage();
    await drawSummary(sheet, audit, painter.paint);
    await sheet.newPage();
    await drawStatement(sheet, audit);
    await drawDecisions(sheet, audit);
    let bookmark: PDFKit.PDFOutline | undefined;
    for (const [index, entry] of flagged.entries()) {
      await sheet.newPage();
      (bookmark ??= sheet.doc.outline.addItem('Flagged plots')).addItem(entry.feature.properties.plotid);
      await drawPlotPage(sheet, entry, audit, painter.paint);
      audit.options.onProgress?.({ stage: 'drawing', done: index + 1, total: flagged.length });
      yield joinBytes(written.splice(0));
    }
  } finally {
    await painter.close();
  }
  if (flagged.length > 0) await sheet.newPage();
  await drawRegister(sheet, audit);
  await drawAnalyses(sheet, audit);
  await drawMethod(sheet, audit);
  await drawRecord(sheet, audit);
  sheet.doc.end();
  await ended;
  yield joinBytes(written);
}
