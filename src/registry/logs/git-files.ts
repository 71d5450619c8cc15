/** The files that make a registry's folder safe to commit to git. */
export const GIT_FILES = {
  '.gitattributes': '# Signatures cover exact bytes, so git must never convert line ends here.\n* -text\n',
  '.gitignore': '# Left behind by a write that was interrupted.\n.*.tmp\n',
};
