/**
 * The page's only script. It is a constant, which the page's policy allows by its hash, and it writes no markup.
 * An item is shown when each word is in it or in its table's heading. Case and accents are ignored.
 */
export const searchScript = String.raw`
const input = document.querySelector('input');
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const plain = (text) => text.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase();
const tables = all('.table').map((section) => ({
  section,
  link: document.querySelector('nav a[href="#' + section.id + '"]').parentNode,
  heading: plain(section.querySelector('header').textContent),
  items: all('.item', section).map((element) => ({ element, text: plain(element.textContent) })),
}));
const counted = (count, noun) => count + ' ' + noun + (count === 1 ? '' : 's');

function search() {
  const words = plain(input.value).split(/\s+/).filter(Boolean);
  const matches = (text) => words.every((word) => text.includes(word));
  for (const { section, link, heading, items } of tables) {
    for (const { element, text } of items) element.hidden = !matches(heading + ' ' + element.id.toLowerCase() + ' ' + text);
    section.hidden = link.hidden = !matches(heading) && items.every(({ element }) => element.hidden);
  }
  document.body.classList.toggle('searching', words.length > 0);
  const found = counted(all('tr.item:not([hidden])').length, 'column') + ' in ' + counted(all('.table:not([hidden])').length, 'table');
  document.querySelector('output').textContent = words.length > 0 ? found : '';
}

input.addEventListener('input', () => {
  search();
  scrollTo(0, Math.min(scrollY, document.querySelector('.banner').offsetHeight));
});
// A link to something that the search has hidden ends the search.
document.addEventListener('click', ({ target }) => {
  const id = target.closest('a')?.getAttribute('href').slice(1);
  if (!id || document.getElementById(decodeURIComponent(id))?.offsetParent) return;
  input.value = '';
  search();
});
input.parentNode.hidden = false;
search();
`;
