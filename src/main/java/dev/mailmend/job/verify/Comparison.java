package dev.mailmend.job.verify;

import static dev.mailmend.job.verify.Inventory.Rule.same;

import dev.mailmend.io.IoConsumer;
import dev.mailmend.job.verify.Inventory.Match;
import dev.mailmend.job.verify.Inventory.Rule;
import dev.mailmend.job.verify.Inventory.Side;
import dev.mailmend.job.verify.VerifyResult.Kind;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;

/** Pairs what a {@link Verification} has listed, each message once, and names what is amiss. */
public final class Comparison implements Closeable {
  /** A file's name carries over to the copy, but a UID or a position does not. */
  private static final String NAMED = "id GLOB '*[^0-9]*'";

  /** Of several equal copies, a message takes the one that is most likely its own. */
  private static final List<Rule> EQUAL =
      List.of(
          same("digest", "id").where(NAMED),
          same("digest", "flags", "arrival"),
          same("digest", "arrival"),
          same("digest", "flags"),
          same("digest"));

  /**
   * These pair a message with its copy on a server that rewrites mail, and so makes up the
   * Message-ID or Date that it lacks.
   */
  private static final List<Rule> COMPLETED =
      List.of(
          same("gist", "date").where("message_id IS NULL"),
          same("gist", "message_id").where("date IS NULL"),
          same("gist").where("message_id IS NULL AND date IS NULL"));

  /** Signs that a message which is left over is a changed copy, the surest first. */
  private static final List<Rule> RELATED =
      List.of(
          new Rule("original", "digest"),
          same("id").where(NAMED),
          same("header", "id"),
          same("header"),
          same("message_id", "body", "gist"),
          same("message_id"),
          same("gist", "date"),
          same("nullif(body, '')", "date"),
          same("nullif(body, '')", "gist"),
          same("nullif(body, '')", "id"));

  private final Inventory inventory = new Inventory();
  private final boolean loose;
  private volatile boolean lengthsCount;
  private volatile boolean anyFolder;

  /**
   * @param loose whether to compare only what a server that rewrites mail keeps
   */
  public Comparison(boolean loose) throws IOException {
    this.loose = loose;
  }

  /**
   * Shows the verdicts, the gravest first. It is called once, when all folders are done.
   *
   * @return how many messages have a copy that counts
   */
  public long conclude(IoConsumer<VerifyResult> visitor) throws IOException {
    pair();
    inventory.forEachFault(visitor);
    inventory.forEachSingle(
        Side.SOURCE,
        message ->
            visitor.accept(
                message.mail()
                    ? message.verdict(Kind.MISSING, "", "")
                    : message.verdict(Kind.NOTICE, "", "this file, which is no mail, is missing")));
    for (Match match : List.of(Match.UNEQUAL, Match.FLAWED)) {
      inventory.forEachPaired(
          match,
          message -> {
            ListedMessage copy = inventory.partner(message);
            visitor.accept(
                message.mail()
                    ? message.verdict(
                        Kind.DIFFERS, copy.id(), message.differences(copy, match == Match.FLAWED))
                    : message.verdict(
                        Kind.NOTICE, copy.id(), "this file, which is no mail, differs"));
          });
    }
    inventory.forEachPaired(
        Match.UNMENDED,
        message ->
            visitor.accept(
                message.verdict(
                    Kind.UNMENDED,
                    inventory.partner(message).id(),
                    "whole, and the change record has no change for it")));
    inventory.forEachSingle(
        Side.DESTINATION,
        copy -> {
          if (copy.mail()) {
            visitor.accept(
                copy.verdict(Kind.EXTRA, copy.id(), copy.deleted() ? "marked deleted" : ""));
          }
        });
    inventory.forEachAltered(
        message -> {
          ListedMessage copy = inventory.partner(message);
          String text = message.metadataDifferences(copy);
          if (!text.isEmpty()) {
            visitor.accept(message.verdict(Kind.NOTICE, copy.id(), text));
          }
        });
    return inventory.verified();
  }

  @Override
  public void close() throws IOException {
    inventory.close();
  }

  Inventory inventory() {
    return inventory;
  }

  boolean loose() {
    return loose;
  }

  /**
   * Between two mboxes a Content-Length that was right must still be, since readers split by it.
   */
  void requireRightLengths() {
    lengthsCount = true;
  }

  /** A message that is taken once stays in the folder that it first went to. */
  void acceptAnyFolder() {
    anyFolder = true;
  }

  private void pair() throws IOException {
    pairByContent(Rule::live);
    if (anyFolder) {
      inventory.mergePlaces();
      pairByContent(Rule::live);
    }
    // A copy that is marked deleted answers for a deleted message, before a live one is blamed.
    if (inventory.anySingle(Side.SOURCE, "deleted")) {
      pairByContent(rule -> rule.where("deleted"));
    }
    if (inventory.anySingle(Side.DESTINATION, "deleted")) {
      pairByContent(rule -> rule);
    }
    // The base64 that a server makes of a last binary part need not end with a line end.
    inventory.markFlawed(
        "((copy.deleted AND NOT source.deleted)"
            + " OR (copy.open_end AND NOT source.open_end AND source.digest IS NOT copy.decoded)"
            + (lengthsCount ? " OR (source.right_length AND NOT copy.right_length))" : ")"));
    for (Rule rule : RELATED) {
      pair(rule, Match.UNEQUAL);
    }
  }

  private void pairByContent(UnaryOperator<Rule> narrowed) throws IOException {
    List<Rule> equal = new ArrayList<>(EQUAL);
    equal.add(new Rule("digest", "decoded"));
    for (int rank = 0; rank < inventory.ranks(); rank++) {
      String form = "(SELECT form FROM forms WHERE rank = " + rank + " AND copy = row)";
      equal.add(new Rule("coalesce(original, digest)", form));
      equal.add(new Rule("digest", form));
    }
    equal.addAll(loose ? COMPLETED : List.of());
    for (Rule rule : equal) {
      pair(narrowed.apply(rule), Match.EQUAL);
    }
    for (String copy : List.of("digest", "decoded")) {
      pair(narrowed.apply(new Rule("original", copy).where("unmended")), Match.UNMENDED);
    }
  }

  private void pair(Rule rule, Match match) throws IOException {
    if (inventory.anySingle(Side.SOURCE, "true")) {
      inventory.pair(rule, match);
    }
  }
}
