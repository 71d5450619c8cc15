/** What lets a registry's folder be committed to git. */
export const GIT_FILES = {
  '.gitattributes': '# Signatures cover exact bytes, so git must never convert line ends here.\n* -text\n',
  '.gitignore': '# Left behind by a write that was interrupted.\n.*.tmp\n',
};
