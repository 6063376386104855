package dev.mailmend.codec;

/**
 * Another way to read bytes whose charset was guessed.
 *
 * @param charset the label of the other charset
 * @param reads the start of the text in it. This is text from the mail, so escape it for display.
 */
public record CharsetAlternative(String charset, String reads) {}
