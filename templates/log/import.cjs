// Node's own import(), which neither a bundler nor a test runner replaces in a required file.
/* global module */
module.exports = (url) => import(url);
