// The dashboard's own words. Those that it shares with the report are in lib/report/page.
import type { Language } from '../pipeline/schema/report.js';

const english = {
  unmasked: 'Nothing is hidden here.',
  unmaskedDetail:
    'This dashboard reads the gold tables unmasked, so a figure can be about one person. It is only for those who may query gold. To share figures, use the report.',
  period: 'Period',
  defaultPeriod: 'Default',
  periodHelp:
    'With "Default", each figure covers the period in its title, or else all years. Any other choice applies to them all.',
  byDefault: (period: string) => `${period} by default`,
  partYears: 'The first and last years may be incomplete',
  againstBefore: 'on the period before',
  charts: 'Charts',
  tables: 'Tables',
};

const french: typeof english = {
  unmasked: 'Rien n’est masqué ici.',
  unmaskedDetail:
    'Ce tableau de bord lit les tables gold sans masquage : un chiffre peut porter sur une seule personne. Il est réservé à ceux qui peuvent interroger ces tables. Pour diffuser des chiffres, utilisez le rapport.',
  period: 'Période',
  defaultPeriod: 'Par défaut',
  periodHelp:
    'Avec « Par défaut », chaque chiffre couvre la période de son titre, ou sinon toutes les années. Tout autre choix vaut pour tous.',
  byDefault: (period) => `${period} par défaut`,
  partYears: 'La première et la dernière année peuvent être incomplètes',
  againstBefore: 'sur la période précédente',
  charts: 'Graphiques',
  tables: 'Tableaux',
};

export const dashboardWords: Readonly<Record<Language, typeof english>> = { en: english, fr: french };
