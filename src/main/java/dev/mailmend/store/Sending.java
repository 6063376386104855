package dev.mailmend.store;

/**
 * How stored mail is sent to SMTP or LMTP.
 *
 * @param utf8Headers whether raw UTF-8 in a header is meant, and so declared (RFC 6531)
 */
public record Sending(Envelope envelope, boolean utf8Headers) {}
