/** The lexical layer of RFC 5322: character classes, tokens, folding and field names. */
@NullMarked
package dev.mailmend.codec.internal.syntax;

import org.jspecify.annotations.NullMarked;
