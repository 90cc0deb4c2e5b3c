CREATE TRIGGER enter_blobs AFTER INSERT ON resumable_pieces
  REFERENCING NEW TABLE AS added FOR EACH STATEMENT EXECUTE FUNCTION enter_blobs();
--> statement-breakpoint
CREATE TRIGGER release_blobs AFTER DELETE ON resumable_pieces
  REFERENCING OLD TABLE AS removed FOR EACH STATEMENT EXECUTE FUNCTION release_blobs();
