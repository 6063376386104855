/**
 * What the local stores share: listing a folder that others change, naming folders, telling mail
 * from other files, and replacing messages where they lie.
 */
@NullMarked
package dev.mailmend.store.disk;

import org.jspecify.annotations.NullMarked;
