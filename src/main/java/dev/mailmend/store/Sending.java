package dev.mailmend.store;

/**
 * How stored mail is sent to SMTP or LMTP.
 *
 * @param utf8Headers whether raw UTF-8 in a header is meant, and so declared (RFC 6531). Accidental
 *     8-bit bytes are not declared: a relay would bounce them if a later hop lacked it.
 * @param force8bit whether 8-bit mail also goes to a server that does not offer 8BITMIME
 */
public record Sending(Envelope envelope, boolean utf8Headers, boolean force8bit) {}
