-- Every table that refers to the store has a column blob_key, never updated, and these two triggers.
-- They keep the ledger right in the same transaction, however the rows come or go (cascades too).
CREATE FUNCTION enter_blobs() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  INSERT INTO blobs (key, state) SELECT blob_key, 'live' FROM added;
  RETURN NULL;
END $$;
--> statement-breakpoint
CREATE FUNCTION release_blobs() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  UPDATE blobs SET state = 'released', changed_at = now() WHERE key = ANY (ARRAY(SELECT blob_key FROM removed));
  RETURN NULL;
END $$;
--> statement-breakpoint
CREATE TRIGGER enter_blobs AFTER INSERT ON documents
  REFERENCING NEW TABLE AS added FOR EACH STATEMENT EXECUTE FUNCTION enter_blobs();
--> statement-breakpoint
CREATE TRIGGER release_blobs AFTER DELETE ON documents
  REFERENCING OLD TABLE AS removed FOR EACH STATEMENT EXECUTE FUNCTION release_blobs();
--> statement-breakpoint
CREATE FUNCTION count_usage() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
  direction constant integer := CASE TG_OP WHEN 'INSERT' THEN 1 ELSE -1 END;
  total record;
BEGIN
  FOR total IN SELECT owner_id, sum(size) AS bytes, count(*) AS documents FROM changed GROUP BY owner_id ORDER BY owner_id LOOP
    UPDATE users
    SET storage_used = storage_used + direction * total.bytes, document_count = document_count + direction * total.documents
    WHERE id = total.owner_id;
  END LOOP;
  RETURN NULL;
END $$;
--> statement-breakpoint
CREATE TRIGGER count_added AFTER INSERT ON documents
  REFERENCING NEW TABLE AS changed FOR EACH STATEMENT EXECUTE FUNCTION count_usage();
--> statement-breakpoint
CREATE TRIGGER count_removed AFTER DELETE ON documents
  REFERENCING OLD TABLE AS changed FOR EACH STATEMENT EXECUTE FUNCTION count_usage();
