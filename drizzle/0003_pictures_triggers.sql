CREATE TRIGGER enter_blobs AFTER INSERT ON thumbnails
  REFERENCING NEW TABLE AS added FOR EACH STATEMENT EXECUTE FUNCTION enter_blobs();
--> statement-breakpoint
CREATE TRIGGER release_blobs AFTER DELETE ON thumbnails
  REFERENCING OLD TABLE AS removed FOR EACH STATEMENT EXECUTE FUNCTION release_blobs();
--> statement-breakpoint
CREATE TRIGGER enter_blobs AFTER INSERT ON avatars
  REFERENCING NEW TABLE AS added FOR EACH STATEMENT EXECUTE FUNCTION enter_blobs();
--> statement-breakpoint
CREATE TRIGGER release_blobs AFTER DELETE ON avatars
  REFERENCING OLD TABLE AS removed FOR EACH STATEMENT EXECUTE FUNCTION release_blobs();
--> statement-breakpoint
-- An image joins the queue in the transaction that stores it, however it comes: by upload or by restore.
CREATE FUNCTION queue_picture() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  INSERT INTO pictures (document_id) VALUES (NEW.id);
  RETURN NULL;
END $$;
--> statement-breakpoint
CREATE TRIGGER queue_picture AFTER INSERT ON documents
  FOR EACH ROW WHEN (NEW.content_type LIKE 'image/%') EXECUTE FUNCTION queue_picture();
--> statement-breakpoint
INSERT INTO pictures (document_id) SELECT id FROM documents WHERE content_type LIKE 'image/%';
