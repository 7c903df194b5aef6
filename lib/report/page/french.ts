import { rowStep, threshold } from '../disclosure.js';
import type { Words } from './english.js';

/** "du 1er mai au 31 mai" has its own preposition. */
const during = (period: string): string =>
  period.startsWith('du ') ? period : `${period.includes(' à ') ? 'de' : 'en'} ${period}`;

export const french: Words = {
  locale: 'fr-FR',
  synthetic: 'Données fictives.',
  syntheticDetail:
    'Ceci est une démonstration\u00a0: tous les chiffres sont inventés, et ne disent rien des hôpitaux, des personnes ou des lieux cités.',
  published: (day, release) => `Données publiées le ${day} · version ${release}`,

  allYears: 'Toutes les années',
  anyDate: 'Toutes dates confondues',
  between: (first, last) => (/^\d\d?(?:er)? /.test(first) ? `du ${first} au ${last}` : `${first} à ${last}`),
  from: (day) => `À partir du ${day}`,
  until: (day) => `Jusqu’au ${day}`,
  dataUntil: (month) => `données jusqu’en ${month}`,
  incomplete: (labels) => `Période incomplète dans les données\u00a0: ${labels}.`,
  against: (value, period) => `contre ${value} ${during(period)}`,
  noComparison: (period) => `Pas de chiffre publiable ${during(period)}`,
  unchanged: 'Stable',
  points: 'pt',

  denominator: 'Dénominateur',
  figure: 'Indicateur',
  value: 'Valeur',
  people: 'Personnes',
  outOf: 'Sur',
  seeTable: 'Voir les chiffres',
  chartOf: (title) => `Graphique\u00a0: ${title}. Un tableau donne ensuite les mêmes chiffres.`,
  noData: 'Aucune donnée.',
  hidden: 'Masqué',
  hiddenWhy: 'L’afficher pourrait permettre de reconnaître quelqu’un',
  notShown: 'non affiché',
  onlyTop: (count) => `Seules les ${count} valeurs les plus élevées sont affichées.`,
  smallGroups: `Par respect du secret statistique, les groupes de moins de ${threshold} personnes ne sont pas affichés.`,
  footer: `Par respect du secret statistique, aucun chiffre n’est donné pour un groupe de moins de ${threshold} personnes. Un autre groupe, parfois important, est alors masqué lui aussi\u00a0: sinon, une soustraction à partir du total révélerait le premier.`,
  offChart: 'Hors graphique\u00a0:',
  offMap: 'Hors carte\u00a0:',
  mapCredit: 'Contours\u00a0: Apache Superset (Apache 2.0). L’outre-mer n’est pas à l’échelle.',

  runTitle: 'D’où viennent ces données',
  runDetails: 'Détails techniques, pour l’équipe des données',
  runTook: (run, time, built, reused) =>
    `Le traitement ${run} a duré ${time}. Tâches calculées\u00a0: ${built}\u00a0; réutilisées\u00a0: ${reused}.`,
  restores: (release) => `Cette version rétablit la version ${release}.`,
  rounded: `Ses lignes concernent des personnes\u00a0: leur nombre est arrondi au multiple de ${rowStep} inférieur.`,
  rowsByLayer: 'Lignes par couche',
  received: 'lignes reçues',
  receivedForSilver: 'lignes reçues pour silver',
  typed: 'lignes typées et contrôlées',
  rowsPublished: 'lignes publiées',
  silverTable: 'Table silver',
  goldTable: 'Table gold',
  rows: 'Lignes',
  fates: { read: 'Lues', duplicates: 'Doublons', rejected: 'Rejetées', filtered: 'Filtrées', written: 'Écrites' },
  checks: 'Contrôles et rejets',
  checkColumns: ['Résultat', 'Règle', 'Lignes en écart'],
  outcomes: { passed: 'réussi', warned: 'alerte', failed: 'échec', rejected: 'rejet' },
  noBrokenRule: 'Aucune ligne n’enfreint de règle.',
  checksPassed: (passed, all) => `Contrôles réussis sur gold\u00a0: ${passed} sur ${all}`,
  tasks: 'Tâches',
  tasksNote: 'Chaque barre situe une tâche entre le début et la fin du traitement.',
  statuses: { built: 'calculée', reused: 'réutilisée', failed: 'en échec' },
  lastStage: 'avant publication',
  madeFrom: (tables) => `à partir de ${tables}`,
  timings: 'Durée des requêtes',
  query: 'Requête',
  onDuckDb: 'Sur DuckDB, un seul essai, à la création de cette page.',
  onAthena: 'Sur Athena, le meilleur essai après la publication.',
};
