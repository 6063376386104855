package dev.mailmend.mend.internal.message;

import dev.mailmend.mend.internal.mime.KnownField;
import dev.mailmend.mend.internal.mime.MimeEntity;
import dev.mailmend.mend.internal.mime.ScannedHeader;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.StringTokenizer;
import org.jspecify.annotations.Nullable;

/** Tells which signatures cover each field of one header. Nothing is parsed until it is asked. */
final class SignatureCoverage {
  /** Past either limit, a signature is taken to cover all fields, which keeps the work linear. */
  private static final int MAX_SIGNATURES = 50;

  private static final int MAX_NAMES = 1000;
  private static final int MAX_DOMAIN = 255;

  private final MimeEntity entity;
  private final ScannedHeader header;
  private final List<MessageSignature> enclosing;
  private @Nullable List<ParsedSignature> own;
  private boolean matched;

  /**
   * Looks at one header.
   *
   * @param enclosing the signatures whose body hash covers all of it
   */
  SignatureCoverage(MimeEntity entity, List<MessageSignature> enclosing) {
    this.entity = entity;
    this.header = entity.header();
    this.enclosing = enclosing;
  }

  /** Returns the signatures that cover the headers of this entity's parts. */
  List<MessageSignature> overBody() {
    List<MessageSignature> all = new ArrayList<>(enclosing);
    for (ParsedSignature candidate : own()) {
      all.add(candidate.signature);
    }
    return all;
  }

  /** Returns the signatures that would break if this field changed. */
  List<MessageSignature> over(int field) {
    List<MessageSignature> all = new ArrayList<>(enclosing);
    for (ParsedSignature candidate : matched()) {
      if (candidate.covered.get(field) || candidate.position == field) {
        all.add(candidate.signature);
      }
    }
    return all;
  }

  /** Returns the signatures that sign a field's absence, so forbid adding it (RFC 6376 §5.4). */
  List<MessageSignature> against(String name) {
    List<MessageSignature> all = new ArrayList<>(enclosing);
    for (ParsedSignature candidate : matched()) {
      if (candidate.coversAll || candidate.unmatched.containsKey(name.toLowerCase(Locale.ROOT))) {
        all.add(candidate.signature);
      }
    }
    return all;
  }

  private List<ParsedSignature> own() {
    if (own == null) {
      own = new ArrayList<>();
      int size = entity.role() == MimeEntity.Role.PART ? 0 : header.size();
      for (int field = 0; field < size && own.size() < MAX_SIGNATURES; field++) {
        KnownField name = header.name(field);
        if (name == KnownField.DKIM_SIGNATURE
            || name == KnownField.ARC_MESSAGE_SIGNATURE
            || name == KnownField.DOMAINKEY_SIGNATURE) {
          own.add(new ParsedSignature(field));
        }
      }
    }
    return own;
  }

  /**
   * Returns this header's signatures, matched to the fields that they cover. A name that {@code h=}
   * lists n times covers its last n instances (RFC 6376 §5.4.2).
   */
  private List<ParsedSignature> matched() {
    List<ParsedSignature> all = own();
    if (!matched && !all.isEmpty()) {
      matched = true;
      for (int i = 0; i < all.size(); i++) {
        all.get(i).readNames(i + 1 == MAX_SIGNATURES);
      }
      for (int field = header.size() - 1; field >= 0; field--) {
        String name = header.spelling(field).toLowerCase(Locale.ROOT);
        for (ParsedSignature candidate : all) {
          candidate.match(field, name);
        }
      }
    }
    return all;
  }

  /** The value of a tag in a tag list (RFC 6376 §3.2), or an empty one. */
  private static String tag(String list, String name) {
    for (StringTokenizer tags = new StringTokenizer(list, ";"); tags.hasMoreTokens(); ) {
      String tag = tags.nextToken();
      int equals = tag.indexOf('=');
      if (equals > 0 && tag.substring(0, equals).trim().equals(name)) {
        return tag.substring(equals + 1).trim();
      }
    }
    return "";
  }

  /** A signature in this header, with the fields that it covers. */
  private final class ParsedSignature {
    final MessageSignature signature;
    final BitSet covered = new BitSet();
    final Map<String, Integer> unmatched = new HashMap<>();
    private final int position;
    private final boolean domainKeys;
    boolean coversAll;

    ParsedSignature(int position) {
      this.position = position;
      domainKeys = header.name(position) == KnownField.DOMAINKEY_SIGNATURE;
      String domain = tag(header.value(position), "d");
      boolean named = !domain.isEmpty() && domain.length() <= MAX_DOMAIN;
      signature = new MessageSignature(header.spelling(position) + (named ? " of " + domain : ""));
    }

    void readNames(boolean last) {
      String list = tag(header.value(position), "h").toLowerCase(Locale.ROOT);
      StringTokenizer names = new StringTokenizer(list, ":");
      while (names.hasMoreTokens() && unmatched.size() < MAX_NAMES) {
        // Some signers fold inside a name, and some verifiers forgive that.
        String name = names.nextToken().replace(" ", "").replace("\t", "");
        unmatched.put(name, unmatched.getOrDefault(name, 0) + 1);
      }
      coversAll = last || names.hasMoreTokens() || (domainKeys && list.isEmpty());
    }

    void match(int field, String name) {
      Integer count = unmatched.get(name);
      if (domainKeys) {
        // DomainKeys covers every instance below the signature (RFC 4870 §3.3).
        covered.set(field, field > position && (coversAll || count != null));
      } else if (coversAll || count != null) {
        covered.set(field);
        unmatched.remove(name);
        if (count != null && count > 1) {
          unmatched.put(name, count - 1);
        }
      }
    }
  }
}
