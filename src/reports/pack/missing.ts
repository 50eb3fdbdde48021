import type { Consignment } from './goods.js';
import type { StatementPart } from './split.js';
import type { FieldProblem, Statement } from './types.js';

/** The fields that the EU needs and that are empty. */
export function missingFields(
  statement: Statement,
  consignments: Consignment[],
  parts: StatementPart[],
): FieldProblem[] {
  const missing: FieldProblem[] = [];
  const need = (value: unknown, field: string, message: string): void => {
    if (!value) missing.push({ field, message });
  };
  const represents = statement.operatorRole === 'REPRESENTATIVE_OPERATOR';
  const role = represents ? 'representedOperator' : 'operator';
  const whose = represents ? "The represented operator's" : "The operator's";
  const crossesBorder = statement.activityType !== 'DOMESTIC';
  need(statement[role]?.name, `${role}.name`, `${whose} name.`);
  need(statement[role]?.address, `${role}.address`, `${whose} address.`);
  need(!crossesBorder || statement[role]?.eori, `${role}.eori`, `${whose} EORI number, for an import or export.`);
  need(statement.activityType, 'activityType', 'Whether the goods are imported, exported or domestic.');

  const lines = parts.flatMap((part) => part.lines);
  consignments.forEach((consignment, index) => {
    const { goods, commodity, entries } = consignment;
    const field = `commodities.${index}`;
    const name = `commodity ${index + 1}${commodity ? ` (${commodity})` : ''}`;
    need(goods.hsHeading, `${field}.hsHeading`, `The HS heading of ${name}.`);
    need(goods.descriptionOfGoods, `${field}.descriptionOfGoods`, `A description of ${name}.`);
    const pieces = lines.filter((line) => line.consignment === consignment).length;
    if (pieces > 1) {
      need(false, `${field}.netWeight`, `The quantity of each of the ${pieces} lines that ${name} is split into.`);
    } else {
      const quantity = goods.netWeight ?? (crossesBorder ? undefined : goods.supplementaryUnit);
      need(quantity, `${field}.netWeight`, `The net weight of ${name}, in kilograms.`);
    }
    const hasUnit = !goods.supplementaryUnit || goods.supplementaryUnitQualifier;
    need(hasUnit, `${field}.supplementaryUnitQualifier`, `The unit of the supplementary quantity of ${name}.`);
    const species = goods.speciesInfo?.length && goods.speciesInfo.every((one) => one.scientificName && one.commonName);
    need(
      commodity !== 'timber' || species,
      `${field}.speciesInfo`,
      `The scientific and common name of each species in ${name}.`,
    );
    need(entries.length, `${field}.plotids`, `A plot for ${name}: none is included.`);
  });
  return missing;
}
