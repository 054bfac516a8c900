import { serviceJourney } from '../common/service-journey.js';

export default serviceJourney('Authz-X8', 'authz');
