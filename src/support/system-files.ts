/** Whether macOS or Windows leaves a file of this name in folders by itself. Such a file is never the user's input. */
export function isSystemFile(name: string): boolean {
  return /^(\._.*|\.DS_Store|desktop\.ini|(eh)?thumbs\.db)$/is.test(name);
}
