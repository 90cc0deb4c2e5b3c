// Express with multer's disk storage, and express.static.
import express from 'express';
import multer from 'multer';

const [folder = '', port = ''] = process.argv.slice(2);

express()
  .post('/graphql', multer({ dest: folder }).single('0'), (req, res) => {
    res.json({ data: { uploadDocument: { document: { size: req.file?.size } } } });
  })
  .use(express.static(folder))
  .listen(Number(port), '127.0.0.1');
