// The proper nouns of medicine, and the words that announce one. All are folded: lower case, with no accent.
import { setOfWords } from './vocabulary.js';

/** After these, with or without "de", a lone proper noun is an eponym even if it is also a common name. */
export const eponymCues = setOfWords(`maladie syndrome signe signes score test echelle classification stade manoeuvre
  manoeuvres lymphome sarcome canal tendon reflexe indice critere criteres technique methode thyroidite nevrome triade
  clairance clearance formule diverticule virus bacille myopathie dystrophie choree phenomene type coloration polygone`);

/** After these, an unknown word is an eponym or a brand. A known name stays one: "la fracture de Kevin". */
export const medicalCues = setOfWords(`${[...eponymCues].join(' ')} tumeur fracture kyste intervention operation sonde
  paralysie demence angine ulcere oedeme dyspnee vaccin hernie anemie sous traitement traitee traite prise arret allergie
  allergique introduction injection perfusion cure dose relais comprime incision drain catheter ampoule sphincter
  cellules ligament nerf glande cul-de-sac protocole essai etude stent valve prothese pacemaker pansement serologie
  suspicion antecedent poussee posologie surdosage intolerance majoration diminution sevrage bolus`);

/** "Antalgie par" announces a drug, where "suivi par" announces a person. */
export const treatments = setOfWords(`traite traitee relais antalgie analgesie sedation induction anticoagulation
  antibiotherapie chimiotherapie immunotherapie corticotherapie hormonotherapie bitherapie premedication prophylaxie
  supplementation substitution contraception desinfection traitement`);

/** A capital letter after these is no initial: "hépatite B. Contrôle dans un mois". */
export const letteredWords = setOfWords(`hepatite vitamine vit streptocoque meningocoque grippe groupe type grade stade
  classe proteine facteur hemophilie lymphocytes lymphome onde ondes segment child penicilline annexe`);

/** Eponyms that are used with no cue. Those that are common surnames in France are left out. */
const eponyms = `alzheimer parkinson crohn hodgkin doppler holter glasgow apgar covid basedow lyme asperger addison
  alport arbor babinski barrett behcet bence biermer bishop bowen breslow brugada burkitt burney charcot child-pugh
  cockcroft coombs creutzfeldt cushing dupuytren ebstein ehlers epstein epstein-barr ewing fallot fallope foley fowler
  gleason gougerot gram guillain-barre guthrie hashimoto hirschsprung homans horner horton hounsfield huntington kaposi
  karnofsky kawasaki killip klinefelter korsakoff lachman lasegue leiden lewy lichtenstein lieberkuhn lynch mallampati
  marfan mcburney meckel meniere oddi osler paget pfannenstiel pott pouteau-colles purkinje quincke rankin redon
  reed-sternberg romberg scarpa scheuermann seldinger sjogren swan-ganz takayasu tinel trendelenburg valsalva vater
  waldenstrom wegener wernicke whipple willebrand willis wirsung ziehl-neelsen`;

const germs = `acinetobacter actinomyces albicans aeruginosa aspergillus aureus bacteroides bordetella borrelia
  campylobacter candida chlamydia citrobacter clostridioides coli enterobacter enterococcus epidermidis escherichia
  faecalis falciparum haemophilus helicobacter influenzae klebsiella legionella listeria mirabilis moraxella morganella
  mycoplasma neisseria plasmodium pneumocystis pneumoniae proteus pseudomonas pylori salmonella serratia shigella
  staphylococcus streptococcus toxoplasma trichomonas yersinia`;

/** Much used brands, of those that `drugEnding` does not give away. */
const brands = `abilify actiskenan acupan advil aerius aldactone amlor aprovel aranesp arimidex aspegic atacand atarax
  atrovent augmentin avastin bactrim bisoce bricanyl brilique bumex burinex cardensiel cellcept celestene ciflox clamoxyl
  contramal cortancyl coversyl crestor cymbalta dafalgan daflon debridat depakote deroxat diamicron diffu-k diprivan
  doliprane dotarem duphalac durogesic efferalgan effexor eliquis enbrel entresto esidrex eupantol flagyl folfiri
  folfirinox folfox forlax fortum forxiga gaviscon glucophage haldol herceptin humalog humira hypnovel imodium imovane
  imurel inexium innohep innovair ixprim izalgi januvia jardiance kardegic kayexalate keppra keytruda lamictal lantus
  laroxyl lasilix levemir levothyrox lexomil loxen lovenox lyrica mabthera medrol mopral movicol neurontin novorapid
  nurofen oflocet ogast opdivo oramorph orbenine oxycontin oxynorm ozempic perfalgan plaquenil plavix pradaxa previscan
  primperan profenid prograf prozac pulmicort remicade risperdal rivotril seresta seretide seroplex singulair sintrom
  skenan smecta solumedrol solupred spasfon spiriva stagid stilnox sufenta symbicort tahor tamiflu tardyferon tavanic
  taxol taxotere tegretol temesta tercian topalgic toujeo triatec trulicity uvedose vicryl victoza vogalene voltarene
  xanax xarelto xatral xeloda zithromax zoloft zophren zovirax zyloric zyprexa zyrtec`;

/** Clipped words that dictionaries lack, or list as names. */
const clippings = `angio anti cardio dermato echo endocrino gastro gyneco hemato nephro neuro onco ophtalmo ortho pneumo
  psycho rea rhumato uro`;

export const brandNames = setOfWords(brands);
export const medicalNames = setOfWords(`${eponyms} ${germs} ${brands} ${clippings}`);

export const drugEnding =
  /(?:mab|nib|[aei]mide|azole|[cmltx]ine|pril|sartan|[lo]ol|pam|[sxl]one|fene|vir|ium|itis|xaban|formine|parine)s?$/;
