// Reading and writing over NETCONF.
export { NetconfClient } from '../clients/netconf/client.js';
export { orNetconfRefusal, Refusal, replyText } from '../clients/netconf/refusal.js';
export { identity, inModule, namespaceOf, nested, operation, Xml, YANG, type XmlTree } from '../clients/netconf/xml.js';
