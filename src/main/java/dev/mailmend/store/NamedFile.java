package dev.mailmend.store;

import java.util.List;

/**
 * The file that a message came from, where no store of ours has read it.
 *
 * @param path the directories and then the name, as another program gave them, and so unchecked
 */
public record NamedFile(List<String> path) implements Origin {}
