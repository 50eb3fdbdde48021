// The browser's language, unless the user has chosen one in the application.
const shipped = ['en', 'fr', 'es'];
document.documentElement.lang = navigator.languages.find((tag) => shipped.includes(tag.slice(0, 2))) ?? 'en';
