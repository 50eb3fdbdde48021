import { PlotproofError } from '../../core/errors.js';
import type { Commodity } from '../normalize/types.js';
import { fold, quote, remembering } from '../text/fold.js';

interface Signs {
  /** Folded words that mean the commodity wherever they stand. `_` joins the words of a phrase. */
  words: string;
  /** Words that mean other things too, and count only as the whole of a value that is known to be a commodity. */
  alone: string;
  /** The starts of its HS codes in Annex I of the regulation. */
  codes: string;
}

const SIGNS: Record<Commodity, Signs> = {
  cattle: {
    words: `cattle beef bovines? bovins? bovinos? boeufs? betail vacunos? ganado gado sapi lembu thit_bo bo_thit gia_suc
      rinder rindfleisch runderen rundvlees bovini veal`,
    alone: 'bo cows? rind res ganaderia pecuaria boi',
    codes: '0102 0201 0202 020610 020621 020622 020629 160250',
  },
  cocoa: {
    words: 'cocoa cacao cacau kakao ca_cao cacaoyers? cacaoyere kakaobohnen cacaobonen theobroma chocolate? โกโก',
    alone: 'koko cokelat coklat',
    codes: '1801 1802 1803 1804 1805 1806',
  },
  coffee: {
    words: 'coffee cafe cafeiers? kopi ca_phe caphe kaffee rohkaffee koffie caffe coffea arabica robusta conilon กาแฟ',
    alone: 'pergamino',
    codes: '0901 210111',
  },
  palm: {
    words: `palm palmoil oilpalm palme palmier_a_huile palma_(?:de_aceite|aceitera|africana|de_oleo) dende sawit co_dau
      dau_co (?:aceite|oleo|olio)_d[ei]_palma palmol palmolie olpalme elaeis ปาลมนามน`,
    alone: 'palma palmiers? cpo pko ffb tbs',
    codes: '120710 1511 151321 151329 230660 290545 291570 291590 382311 382312 382319 382370',
  },
  rubber: {
    words:
      'rubber caoutchouc hevea caucho hule borracha seringueira karet getah cao_su (?:natur)?kautschuk latex ยางพารา',
    alone: 'gomma rss tsr cup_lumps?',
    codes: '4001 4005 4006 4007 4008 4011 40129030 4013 4015 4017',
  },
  soy: {
    words: 'soy soya soja soia soy(?:a)?beans? sojabohnen sojabonen kedelai dau_nanh dau_tuong glycine_max',
    alone: 'soymeal',
    codes: '1201 120810 1507 2304',
  },
  timber: {
    words: 'timber wood lumber plywood sawnwood roundwood rubberwood bois madera madeira kayu holz hout legno legname',
    alone: 'go logs? grumes? pulp paper charcoal teak teck teca eucalyptus eucalipto acacia',
    codes: '44 47 48 9401 940330 940340 940350 940360 940391 940610',
  },
};

export const COMMODITIES = Object.keys(SIGNS) as Commodity[];

/** Other plants and goods whose names hold a commodity's word. */
const LOOKALIKES = /\b((coconut|date|sago|sugar|peach) palm|kayu (manis|putih)|ubi kayu|synthetic rubber)\b/g;
const WOOD_OF_RUBBER = /\b(rubber wood|kayu karet|go cao su|bois d hevea)\b/g;

const anyOf = (words: string): string => `(?:${words.split(/\s+/).join('|').replaceAll('_', ' ')})`;
const PATTERNS = COMMODITIES.map((commodity) => ({
  commodity,
  anywhere: new RegExp(`(?:^| )${anyOf(SIGNS[commodity].words)}(?: |$)`),
  alone: new RegExp(`^${anyOf(SIGNS[commodity].alone)}$`),
  code: new RegExp(`^${anyOf(SIGNS[commodity].codes)}`),
}));

/** The commodities that some text speaks of. */
export function commoditiesIn(text: string): Commodity[] {
  const folded = fold(text.slice(0, 300)).replace(LOOKALIKES, '').replace(WOOD_OF_RUBBER, 'wood');
  return PATTERNS.filter(({ anywhere }) => anywhere.test(folded)).map(({ commodity }) => commodity);
}

/** The digits of an HS code, with the zeros that a spreadsheet drops put back. Undefined if the text is none. */
export function hsDigits(text: string): string | undefined {
  const match = /^(?:(?:ex|hs|sh|cn|ncm)[ :-]*)?(\d{2,10})((?:[ .,-]\d{1,4}){0,4})(?: *[-–:(]? *\p{L}.*)?$/iu.exec(
    text,
  );
  if (!match) return undefined;
  const head = match[1].length % 2 === 1 ? `0${match[1]}` : match[1];
  const digits = head + match[2].replace(/\D/g, '');
  if (digits.length > 10) return undefined;
  return digits.length % 2 === 1 ? `${digits}0` : digits;
}

export function commodityOfHs(digits: string): Commodity | undefined {
  return PATTERNS.find(({ code }) => code.test(digits))?.commodity;
}

/** The commodities in a value that is meant to name one, by a name or an HS code. */
export const commoditiesNamed = remembering((text): Commodity[] => {
  const named = commoditiesIn(text);
  if (named.length > 0) return named;
  const folded = fold(text);
  const found = PATTERNS.find(({ alone }) => alone.test(folded))?.commodity;
  const digits = hsDigits(text) ?? '';
  const commodity = found ?? (digits.length >= 4 ? commodityOfHs(digits) : undefined);
  return commodity ? [commodity] : [];
});

export function commodityOption(text: unknown): Commodity {
  const named = typeof text === 'string' ? commoditiesNamed(text) : [];
  if (named.length === 1) return named[0];
  throw new PlotproofError(
    'invalid_option',
    `the commodity is ${quote(text)}; expected one of ${COMMODITIES.join(', ')}`,
  );
}
